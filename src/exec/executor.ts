import type { Outcome, RunContext } from "../../checkers/checker.ts";
import type { Io } from "../base/io.ts";
import type { Task } from "../workspace/plan.ts";

export interface Execution {
  readonly context: RunContext;
  readonly io: Io;
  /** Takes each outcome as it comes. */
  readonly deliver: (task: Task, outcome: Outcome) => void;
}

/**
 * A way to get tasks done: in this thread, in an engine thread, by a queue's workers, or by other executors. It delivers
 * one outcome for each task, and settles only when none of its checkers is running any more.
 */
export type Executor = (tasks: readonly Task[], execution: Execution) => Promise<void>;
