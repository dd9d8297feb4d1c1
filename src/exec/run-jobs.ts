import { setMaxListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Outcome, RunContext } from "../../checkers/checker.ts";
import { digestOf } from "../base/digest.ts";
import type { Io } from "../base/io.ts";
import { ResultCache } from "../cache/result-cache.ts";
import { Store } from "../cache/store.ts";
import type { RunOptions, Task, TaskResult } from "../workspace/task.ts";
import { type Deliver, runLocally } from "./local.ts";
import { showProgress } from "./progress.ts";
import { Statistics } from "./statistics.ts";

export type { RunOptions, Task, TaskResult } from "../workspace/task.ts";

/** Look-ups do not wait for anything, so signals and other clients get a turn after this many. */
const LOOKUPS_PER_TURN = 64;

/** One call of `runJobs`. */
class Run {
  readonly statistics = new Statistics();
  private readonly controller = new AbortController();
  private readonly io: Io;
  private readonly context: RunContext;
  private readonly cache: ResultCache | undefined;
  private readonly outcomes = new Map<Task, Outcome>();
  private working: Promise<void> = Promise.resolve();
  private onOutcome: (() => void) | undefined;
  private readonly forwardAbort = (): void => this.controller.abort(this.options.io.signal.reason);

  constructor(private readonly options: RunOptions) {
    const { signal } = this.controller;
    const { io, reuse, parallelism, showCommand } = options;
    this.io = { ...io, signal };
    const store = reuse ? Store.open(io) : undefined;
    this.context = {
      environment: io.environment,
      signal,
      reuse,
      parallelism,
      showCommand,
      count: this.statistics.count,
      notes: store && {
        read: (key) => store.read("notes", digestOf(key)),
        write: (key, text) => store.write("notes", digestOf(key), text),
      },
    };
    this.cache = store && new ResultCache(store, this.context);
    setMaxListeners(0, signal);
    signal.addEventListener("abort", () => this.onOutcome?.());
    io.signal.addEventListener("abort", this.forwardAbort);
  }

  /** Sets the tasks going. A fault in that ends the run. */
  start(tasks: readonly Task[]): void {
    this.working = this.working.then(() => this.work(tasks)).catch((error) => this.controller.abort(error));
  }

  async outcomeOf(task: Task): Promise<Outcome> {
    for (;;) {
      this.options.io.signal.throwIfAborted();
      const outcome = this.outcomes.get(task);
      if (outcome !== undefined) {
        this.outcomes.delete(task);
        return outcome;
      }
      this.controller.signal.throwIfAborted();
      await new Promise<void>((resolve) => {
        this.onOutcome = resolve;
      });
    }
  }

  /** Ends whatever still runs, and keeps what was finished. */
  async close(isComplete: boolean): Promise<void> {
    if (!isComplete) this.controller.abort();
    await this.working;
    this.options.io.signal.removeEventListener("abort", this.forwardAbort);
    this.cache?.save();
  }

  get cacheFailure(): string | undefined {
    return this.cache?.store.writeFailure;
  }

  private async work(tasks: readonly Task[]): Promise<void> {
    const missed = await this.lookUp(tasks);
    if (missed.length === 0) return;
    let done = 0;
    const deliver: Deliver = (task, outcome, startedAt) => {
      done++;
      this.cache?.add(task, outcome, startedAt);
      this.publish(task, outcome);
    };
    const endProgress = showProgress(this.io, this.options.progress ? missed.length : 0, () => done);
    try {
      const { queue } = this.options;
      const left = queue === undefined ? missed : await this.send(missed, queue, deliver);
      await runLocally(left, this.context, this.io, deliver);
    } finally {
      endProgress();
    }
  }

  /** Returns the tasks that are to be done here after all. */
  private async send(tasks: readonly Task[], url: string, deliver: Deliver): Promise<readonly Task[]> {
    const { runRemotely } = await import("./queue/remote.ts");
    return runRemotely(tasks, url, this.context, this.io, deliver);
  }

  /** Publishes what the cache has, and returns the other tasks. */
  private async lookUp(tasks: readonly Task[]): Promise<readonly Task[]> {
    if (this.cache === undefined) return tasks;
    const began = performance.now();
    const missed: Task[] = [];
    for (const [index, task] of tasks.entries()) {
      if ((index + 1) % LOOKUPS_PER_TURN === 0) await nextTurn();
      this.controller.signal.throwIfAborted();
      const outcome = await this.cache.find(task);
      if (outcome === undefined) missed.push(task);
      else this.publish(task, outcome);
    }
    this.statistics.count("resultCacheHits", tasks.length - missed.length);
    this.statistics.count("resultCacheMisses", missed.length);
    this.statistics.count("resultCacheMs", performance.now() - began);
    return missed;
  }

  private publish(task: Task, outcome: Outcome): void {
    this.outcomes.set(task, outcome);
    this.onOutcome?.();
  }
}

/**
 * Runs the tasks, whose checkers must be available, and yields one result for each, in the order given.
 * Leaving the loop early ends whatever still runs. When `io.signal` aborts, it throws the signal's reason.
 */
export async function* runJobs<T extends Task>(
  tasks: readonly T[],
  options: RunOptions,
): AsyncGenerator<TaskResult<T>> {
  const began = performance.now();
  const run = new Run(options);
  let taken = 0;
  try {
    if (!options.oneAtATime) run.start(tasks);
    for (const task of tasks) {
      if (options.oneAtATime) run.start([task]);
      const outcome = await run.outcomeOf(task);
      taken++;
      yield { task, outcome };
    }
  } finally {
    await run.close(taken === tasks.length);
    if (options.stats) {
      run.statistics.count("elapsedMs", performance.now() - began);
      options.io.stderr.write(run.statistics.format());
      if (run.cacheFailure) options.io.stderr.write(`stats: results were not cached: ${run.cacheFailure}\n`);
    }
  }
}
