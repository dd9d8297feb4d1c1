import type { RunContext } from "../../checkers/checker.ts";
import type { RunOptions, Task, TaskResult } from "./task.ts";

export type { RunOptions, Task, TaskResult } from "./task.ts";

/**
 * Runs the tasks, whose checkers must be available, and yields one result for each, in the order given.
 * Leaving the loop early ends whatever still runs. When `io.signal` aborts, it throws the signal's reason.
 */
export async function* runJobs<T extends Task>(
  tasks: readonly T[],
  options: RunOptions,
): AsyncGenerator<TaskResult<T>> {
  const context: RunContext = {
    environment: options.io.environment,
    signal: options.io.signal,
    reuse: options.reuse,
    parallelism: options.parallelism,
    showCommand: options.showCommand,
  };
  for (const task of tasks) {
    const [outcome] = await task.checker.check([task.job], context);
    options.io.signal.throwIfAborted();
    yield { task, outcome };
  }
}
