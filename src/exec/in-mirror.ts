import type { Inputs, Outcome, RunContext } from "../../checkers/checker.ts";
import type { SourceView } from "../../checkers/support/source-view.ts";
import type { Task } from "../workspace/plan.ts";
import { observe } from "./dependencies.ts";
import type { Executor } from "./executor.ts";
import { Mirror } from "./mirror.ts";

type Preprocess = (tasks: readonly Task[], changes?: Partial<RunContext>) => AsyncGenerator<{ outcome: Outcome }>;

function pathsOf(inputs: Inputs | undefined): string[] {
  return inputs === undefined ? [] : [...inputs.read, ...inputs.missing];
}

/** Has `next` do the tasks of a view, those of outside programs on real files that are made from it. */
export function inMirror(view: SourceView, next: Executor, preprocess: Preprocess): Executor {
  return async (tasks, execution) => {
    const outside = tasks.filter(({ checker }) => !checker.inProcess);
    const mirror = new Mirror(view, outside);
    try {
      const originals = new Map<Task, Task>();
      for await (const { task, inputs } of observe(outside, preprocess)) {
        for (const path of pathsOf(inputs)) mirror.provide(path);
        originals.set(await mirror.taskFor(task), task);
      }
      const deliver = (task: Task, outcome: Outcome): void => {
        const original = originals.get(task);
        execution.deliver(original ?? task, original === undefined ? outcome : mirror.restore(outcome));
      };
      // No mirror can redirect an absolute `#include`.
      const ready = tasks.filter(({ checker }) => checker.inProcess);
      const onDisk: Preprocess = (jobs) => preprocess(jobs, { view: undefined, reuse: false });
      for await (const { task, inputs } of observe([...originals.keys()], onDisk)) {
        const leak = mirror.firstLeak(pathsOf(inputs));
        if (leak === undefined) ready.push(task);
        else deliver(task, { findings: [], failure: `it would read the work tree's ${leak}` });
      }
      await next(ready, { ...execution, deliver });
    } finally {
      mirror.remove();
    }
  };
}
