/** What a task depends on, found out without running its checker: the built-in preprocessor reads the file. */
import type { Inputs, Job, Outcome } from "../../checkers/checker.ts";
import { loadChecker, PREPROCESSOR } from "../../checkers/registry.ts";
import { memoize } from "../base/memoize.ts";
import type { Task } from "../workspace/plan.ts";

const PREPROCESSOR_FLAG = /^(-[DUI]|-i(nclude|macros|system|quote|dirafter)|--sysroot=?|-std=|-nostdinc)(.*)$/s;

const loaded = memoize((name: string) => loadChecker(name));

/** A program's own arguments may mean anything, so only those are taken that would steer a preprocessor. */
function preprocessorFlags(words: readonly string[]): string[] {
  return words.flatMap((word, index) => {
    const value = PREPROCESSOR_FLAG.exec(word)?.[3];
    if (value === undefined) return [];
    return value !== "" || word === "-nostdinc" ? word : index + 1 < words.length ? words.slice(index, index + 2) : [];
  });
}

/** An outside program may or may not define the macros that the engine does, so the file is read in each way. */
function preprocessings({ checker, job }: Task): Job[] {
  if (checker.ignoresHeaders) return [];
  const { unit, tree, compiler, command = [] } = job;
  const common = { checker: PREPROCESSOR, unit, tree, compiler, lineLength: undefined };
  if (checker.inProcess) return [{ ...common, arguments: job.arguments, passesCompilerFlags: job.passesCompilerFlags }];
  const own = preprocessorFlags([...command.slice(1), ...job.arguments]);
  const passesCompilerFlags = job.passesCompilerFlags || checker.namedInputs === undefined;
  const asClang = command.some((word) => word.includes("clang")) ? [["-U__CHECKER__", "-D__clang__"]] : [];
  const ways = [[], ["-U__CHECKER__"], ...asClang].map((macros) => ({
    ...common,
    arguments: [...macros, ...own],
    passesCompilerFlags,
  }));
  // It may also know nothing of the project's compiler, and take this machine's headers.
  return compiler === undefined ? ways : [...ways, { ...ways[0], compiler: undefined }];
}

/** Undefined if one of them is. */
export function joinInputs(all: readonly (Inputs | undefined)[]): Inputs | undefined {
  if (!all.every((inputs) => inputs !== undefined)) return undefined;
  const join = (key: keyof Inputs): string[] => [...new Set(all.flatMap((inputs) => inputs[key]))];
  return { read: join("read"), missing: join("missing") };
}

/**
 * Yields, in the tasks' order, what each will read and look for, or undefined where that is not known. `run` yields an
 * outcome for each task that it is given, in order.
 */
export async function* observe<T extends Task>(
  tasks: readonly T[],
  run: (tasks: readonly Task[]) => AsyncGenerator<{ readonly outcome: Outcome }>,
): AsyncGenerator<{ readonly task: T; readonly inputs: Inputs | undefined }> {
  const checker = await loaded(PREPROCESSOR);
  const jobs = tasks.map(preprocessings);
  const results = run(jobs.flat().map((job) => ({ checker, job })));
  try {
    for (const [index, task] of tasks.entries()) {
      const parts: (Inputs | undefined)[] = [{ read: [task.job.unit.file], missing: [] }];
      if (task.checker.namedInputs !== undefined) parts.push(task.checker.namedInputs(task.job));
      for (const _ of jobs[index]) parts.push((await results.next()).value?.outcome.inputs);
      yield { task, inputs: joinInputs(parts) };
    }
  } finally {
    await results.return(undefined);
  }
}
