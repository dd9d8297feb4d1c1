import type { Inputs, Job, Outcome, RunContext } from "../../checkers/checker.ts";
import { loadChecker } from "../../checkers/registry.ts";
import { locate } from "../../checkers/support/locate.ts";
import { Mirror } from "../../checkers/support/mirror.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { distinct, partition } from "../base/collections.ts";
import { memoize } from "../base/memoize.ts";
import type { Task } from "../workspace/plan.ts";
import { observe } from "./dependencies.ts";
import type { Executor } from "./executor.ts";

type Preprocess = (tasks: readonly Task[], changes?: Partial<RunContext>) => AsyncGenerator<{ outcome: Outcome }>;

/** A word that is a path or ends in one, as `-I../include` and `--sysroot=/x` do. */
const PATH_IN_WORD = /^(-[IBL]|-i(?:nclude|macros|system|quote|dirafter)|-[\w-]+=|@|(?!-))(.+)$/s;

function pathsOf(inputs: Inputs | undefined): string[] {
  return inputs === undefined ? [] : [...inputs.read, ...inputs.missing];
}

/** A relative path needs no change where the program runs in the mirror, unless it leads out of that. */
function movedWord(word: string, directory: string, mirror: Mirror): string {
  const [, option, path] = PATH_IN_WORD.exec(word) ?? [];
  if (path === undefined || (!path.startsWith("/") && !path.startsWith("..") && mirror.covers(directory))) return word;
  const spelt = path.startsWith("/") ? path : `${directory}/${path}`;
  const target = mirror.view.resolve(spelt);
  if (target.kind !== "file" && target.kind !== "folder") return word;
  if (!mirror.covers(target.path) && !mirror.covers(directory)) return word;
  mirror.provide(spelt);
  return option + mirror.pathOf(target.path);
}

/** Gives the same task on the mirror's files. */
function taskMover(mirror: Mirror, context: RunContext): (task: Task) => Promise<Task> {
  const treeOf = memoize((tree: Job["tree"]) => mirror.treeOf(tree));
  const checkerOf = memoize((words: string) => {
    const [name, ...command] = words.split("\0");
    return loadChecker(name, command.length > 0 ? command : undefined);
  });
  return async ({ checker, job }) => {
    // A script finds its libraries and word lists from its real path, so a link to it would lead past changed ones.
    const tool = await locate(checker, job.tree, context);
    const toolFiles = tool.available ? tool.identity.filter((path) => !tool.incidental?.includes(path)) : [];
    if (toolFiles.some((path) => mirror.view.resolve(path).isChanged))
      for (const path of toolFiles) mirror.provide(path);

    const { unit } = job;
    const moved = (words: readonly string[]): string[] => words.map((word) => movedWord(word, unit.directory, mirror));
    const command = job.command && moved(job.command);
    const [file, directory] = [unit.file, unit.directory].map((path) => mirror.pathOf(path));
    return {
      checker: await checkerOf([job.checker, ...(command ?? [])].join("\0")),
      job: {
        ...job,
        command,
        arguments: moved(job.arguments),
        unit: { ...unit, file, directory, flags: unit.flags && moved(unit.flags) },
        tree: treeOf(job.tree),
      },
    };
  };
}

/** The first of these paths that leads past the mirror to a file which the view replaces. */
function firstLeak(paths: readonly string[], view: SourceView): string | undefined {
  const disk = new SourceView();
  return paths.map((path) => disk.resolve(path).path).find((path) => view.resolve(path).isChanged);
}

/** Has `next` do the tasks of a view, those of outside programs on real files that are made from it. */
export function inMirror(view: SourceView, next: Executor, preprocess: Preprocess): Executor {
  return (tasks, execution) => {
    const [ready, outside] = partition(tasks, ({ checker }) => checker.inProcess);
    const held = distinct(outside.map(({ job }) => (job.tree.root === "/" ? job.unit.file : job.tree.root)));
    return Mirror.open(view, held, async (mirror) => {
      const move = taskMover(mirror, execution.context);
      const originals = new Map<Task, Task>();
      for await (const { task, inputs } of observe(outside, preprocess)) {
        for (const path of pathsOf(inputs)) mirror.provide(path);
        originals.set(await move(task), task);
      }
      const deliver = (task: Task, outcome: Outcome): void => {
        const original = originals.get(task);
        execution.deliver(original ?? task, original === undefined ? outcome : mirror.restore(outcome));
      };
      // No mirror can redirect an absolute `#include`.
      const onDisk: Preprocess = (jobs) => preprocess(jobs, { view: undefined, reuse: false });
      for await (const { task, inputs } of observe([...originals.keys()], onDisk)) {
        const leak = firstLeak(pathsOf(inputs), view);
        if (leak === undefined) ready.push(task);
        else deliver(task, { findings: [], failure: `it would read the work tree's ${leak}` });
      }
      await next(ready, { ...execution, deliver });
    });
  };
}
