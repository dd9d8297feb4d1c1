import type { Checker, Job, Outcome } from "../../checkers/checker.ts";
import type { Io } from "../base/io.ts";

/** A job and who does it. `checker.name` and `command` are the checker as data, for threads, caches and queues. */
export interface Task {
  readonly checker: Checker;
  /** The words of a config's `checker NAME COMMAND`; undefined for a built-in checker. */
  readonly command?: readonly string[] | undefined;
  readonly job: Job;
}

export interface TaskResult<T extends Task = Task> {
  readonly task: T;
  readonly outcome: Outcome;
}

export interface RunOptions {
  readonly io: Io;
  /** `-j`: how many tasks run at once. */
  readonly parallelism: number;
  /** False under `--no-cache`. */
  readonly reuse: boolean;
  /** Shows a command under `-v`. */
  readonly showCommand: (words: readonly string[]) => void;
  /** Starts a task only when its result is asked for, so that leaving the loop spares the rest. */
  readonly oneAtATime?: boolean;
  /** `--stats`: prints hit rates and times on standard error when the run ends. */
  readonly stats?: boolean;
  /** Shows a progress bar if standard error is a terminal. */
  readonly progress?: boolean;
  /** `--queue`: the address of a Redis server through which workers take the tasks. */
  readonly queue?: string | undefined;
}
