/** Gets an outcome for each task: from the cache where it can, else from an executor. */
import { setMaxListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Inputs, Outcome, RunContext } from "../../checkers/checker.ts";
import { partition } from "../base/collections.ts";
import { digestOf } from "../base/digest.ts";
import type { Io } from "../base/io.ts";
import { useKeptStamps } from "../cache/kept-stamps.ts";
import { ResultCache, type ResultKey } from "../cache/result-cache.ts";
import { Store } from "../cache/store.ts";
import type { Task } from "../workspace/plan.ts";
import { joinInputs, observe } from "./dependencies.ts";
import type { Executor } from "./executor.ts";
import { locally } from "./local.ts";
import { type Advance, withProgress } from "./progress.ts";

export interface RunOptions {
  readonly io: Io;
  readonly context: RunContext;
  /** Starts a task only when its result is asked for, so that leaving the loop spares the rest. */
  readonly oneAtATime?: boolean;
  /** Shows a progress bar if standard error is a terminal. */
  readonly progress?: boolean;
  /** `--queue`: the address of a Redis server through which workers take the tasks. */
  readonly queue?: string | undefined;
  /** Runs nothing, and gives an outcome without inputs for a task that the cache lacks. */
  readonly onlyCached?: boolean;
}

/** What an editor, which runs the same tasks after every key, may say of each. */
export interface Shortcuts {
  /** It is known, and the checker is not run. */
  readonly outcome?: Outcome | undefined;
  /** The text will hardly be seen again, so the cache would only cost time and space. */
  readonly isFleeting?: boolean;
}

/** Look-ups do not wait for anything, so signals and other clients get a turn after this many. */
const LOOKUPS_PER_TURN = 64;

/** One call of `runJobs`. */
class Run {
  private readonly store: Store | undefined;
  private readonly controller = new AbortController();
  private readonly io: Io;
  private readonly context: RunContext;
  private readonly cache: ResultCache | undefined;
  private readonly leaveStamps: (() => void) | undefined;
  private readonly keys = new Map<Task, ResultKey>();
  private readonly outcomes = new Map<Task, Outcome>();
  private working: Promise<void> = Promise.resolve();
  private onOutcome: (() => void) | undefined;
  private readonly forwardAbort = (): void => this.controller.abort(this.options.io.signal.reason);

  constructor(private readonly options: RunOptions) {
    const { signal } = this.controller;
    const { io, context } = options;
    const store = context.reuse ? Store.open(io) : undefined;
    this.store = store;
    this.io = { ...io, signal };
    this.context = {
      ...context,
      signal,
      count: io.count ?? (() => {}),
      notes: store && {
        read: (key) => store.read("notes", digestOf(key)),
        write: (key, text) => store.write("notes", digestOf(key), text),
      },
    };
    this.leaveStamps = store && io.isShortLived ? useKeptStamps(store, io.cwd) : undefined;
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
    this.leaveStamps?.();
    if (this.store?.writeFailure) this.io.count?.(`resultsWereNotCached:${this.store.writeFailure}`, 1);
  }

  private async work(tasks: readonly (Task & Shortcuts)[]): Promise<void> {
    for (const task of tasks) if (task.outcome !== undefined) this.publish(task, task.outcome);
    const open = tasks.filter(({ outcome }) => outcome === undefined);
    const [fleeting, lasting] = partition(open, ({ isFleeting }) => isFleeting === true);
    const missed = [...fleeting, ...(await this.lookUp(lasting))];
    if (this.options.onlyCached) for (const task of missed) this.publish(task, { findings: [] });
    if (this.options.onlyCached || missed.length === 0) return;
    const startedAt = Date.now();
    const guessed = missed.filter((task) => task.checker.namedInputs !== undefined && this.keys.has(task));
    const observed = new Map<Task, Inputs | undefined>();
    for await (const { task, inputs } of observe(guessed, (jobs) => this.runNested(jobs))) observed.set(task, inputs);

    const deliver = (task: Task, own: Outcome): void => {
      const outcome = observed.has(task) ? { ...own, inputs: joinInputs([own.inputs, observed.get(task)]) } : own;
      const key = this.keys.get(task);
      if (key !== undefined) this.cache?.add(key, outcome, startedAt);
      this.keys.delete(task);
      observed.delete(task);
      this.publish(task, outcome);
    };
    const executor = await this.chooseExecutor(missed);
    const execute = (advance?: Advance): Promise<void> => {
      let done = 0;
      advance?.(done, missed.length);
      return executor(missed, {
        context: { ...this.context, startedAt },
        io: this.io,
        deliver(task, outcome) {
          advance?.(++done, missed.length);
          deliver(task, outcome);
        },
      });
    };
    await (this.options.progress ? withProgress("", this.io, execute) : execute());
  }

  private async chooseExecutor(tasks: readonly Task[]): Promise<Executor> {
    const { view } = this.context;
    const { queue } = this.options;
    if (view === undefined || view.isWorkTree) {
      return queue === undefined ? locally : (await import("./queue/remote.ts")).throughQueue(queue, locally);
    }
    if (tasks.every(({ checker }) => checker.inProcess)) return locally;
    return (await import("./in-mirror.ts")).inMirror(view, locally, (jobs, changes) => this.runNested(jobs, changes));
  }

  private runNested(tasks: readonly Task[], changes: Partial<RunContext> = {}): AsyncGenerator<{ outcome: Outcome }> {
    return runJobs(tasks, { io: this.io, context: { ...this.context, ...changes } });
  }

  /** Publishes what the cache has, and returns the other tasks. */
  private async lookUp(tasks: readonly Task[]): Promise<readonly Task[]> {
    if (this.cache === undefined) return tasks;
    const began = performance.now();
    const missed: Task[] = [];
    for (const [index, task] of tasks.entries()) {
      if ((index + 1) % LOOKUPS_PER_TURN === 0) await nextTurn();
      this.controller.signal.throwIfAborted();
      const key = await this.cache.keyOf(task.checker, task.job);
      const found = key && this.cache.find(key);
      if (found !== undefined && "findings" in found) {
        this.publish(task, found);
        continue;
      }
      missed.push(task);
      if (key !== undefined) this.keys.set(task, key);
    }
    this.io.count?.("resultCacheHits", tasks.length - missed.length);
    this.io.count?.("resultCacheMisses", missed.length);
    this.io.count?.("resultCacheMs", performance.now() - began);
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
): AsyncGenerator<{ readonly task: T; readonly outcome: Outcome }> {
  const run = new Run(options);
  let taken = 0;
  try {
    if (!options.oneAtATime) run.start(tasks);
    for (const task of tasks) {
      if (options.oneAtATime) run.start([task]);
      const outcome = await run.outcomeOf(task);
      taken++;
      yield { task, outcome: task.finish?.(outcome) ?? outcome };
    }
  } finally {
    await run.close(taken === tasks.length);
  }
}

/** Yields what each task reads and looks for, in any order. A cached result tells that without any preprocessing. */
export async function* dependenciesOf<T extends Task>(
  tasks: readonly T[],
  options: RunOptions,
): AsyncGenerator<{ readonly task: T; readonly inputs: Inputs | undefined }> {
  const [readers, unknown] = partition(tasks, ({ checker }) => !checker.ignoresHeaders);
  for await (const { task, outcome } of runJobs(readers, { ...options, onlyCached: true })) {
    const { inputs } = outcome;
    if (inputs === undefined) unknown.push(task);
    else yield { task, inputs };
  }
  yield* observe(unknown, (jobs) => runJobs(jobs, options));
}
