/** The side of the queue that asks for work. */

import { randomUUID } from "node:crypto";
import { dirname } from "node:path";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { RunContext } from "../../../checkers/checker.ts";
import { groupBy } from "../../base/collections.ts";
import { errorMessage, UserError } from "../../base/errors.ts";
import type { Io } from "../../base/io.ts";
import { say } from "../../base/messages.ts";
import { displayPath } from "../../base/paths.ts";
import { queuePatience } from "../../base/settings.ts";
import type { ResultCache, ResultKey } from "../../cache/result-cache.ts";
import type { Task } from "../../workspace/plan.ts";
import { planBatches } from "../batches.ts";
import type { Execution, Executor } from "../executor.ts";
import { Checkout } from "./checkout.ts";
import { HEARTBEAT_MS, KEYS, pack, QUEUE_NAME, type QueuedJob, type Reply, RUN_EXPIRY_MS } from "./messages.ts";
import { connectRedis, redisName } from "./redis.ts";
import { TravellingStore } from "./travelling-store.ts";

/** How many workers there are can change during a run; this only sets how small the last batches get. */
const ASSUMED_WORKERS = 2;
const COMMAND_TIME_LIMIT_MS = 15_000;
const MOST_REMARKS = 5;
const JOB_SETTINGS = { removeOnComplete: true, removeOnFail: { age: 3600 } } as const;

/** The results that the machines with one checkout share, as far as this run has fetched them. */
interface Shared {
  readonly checkout: Checkout;
  readonly store: TravellingStore;
  readonly cache: ResultCache;
}

/** A task in the form in which it travels. */
interface Parcel extends Task {
  readonly task: Task;
  readonly key: ResultKey;
  readonly shared: Shared;
}

class RemoteRun {
  private readonly id = randomUUID();
  private readonly queue: Queue<QueuedJob>;
  private readonly context: RunContext;
  private readonly io: Io;
  private readonly checkouts = new Map<string, Shared>();
  private readonly unanswered = new Map<number, readonly Parcel[]>();
  private readonly leftOver = new Set<Task>();
  private readonly remarks = new Set<string>();

  constructor(
    private readonly redis: Redis,
    private readonly execution: Execution,
  ) {
    this.context = execution.context;
    this.io = execution.io;
    this.queue = new Queue(QUEUE_NAME, { connection: redis });
    // The command that failed says so as well.
    this.queue.on("error", () => {});
  }

  /** Returns the tasks that must be done on this machine. */
  async run(tasks: readonly Task[]): Promise<Task[]> {
    const parcels: Parcel[] = [];
    for (const task of tasks) {
      const parcel = await this.parcelOf(task);
      if (parcel === undefined) this.leftOver.add(task);
      else parcels.push(parcel);
    }
    try {
      for (const group of groupBy(parcels, ({ shared }) => shared).values()) {
        for (const batch of planBatches(group, ASSUMED_WORKERS)) await this.send(batch.tasks);
      }
      await this.collect();
    } finally {
      // Workers drop the jobs of a run that has gone.
      await this.redis.del(KEYS.run(this.id), KEYS.replies(this.id)).catch(() => {});
    }
    return tasks.filter((task) => this.leftOver.has(task));
  }

  /** Undefined for a checker that a config defines by a command, and for what lies outside a checkout. */
  private async parcelOf(task: Task): Promise<Parcel | undefined> {
    const { unit, tree, command } = task.job;
    // Without paths the compiler's folder does not matter, and a worker need not have it.
    const hasPaths = (unit.flags ?? []).length > 0 || task.job.arguments.some((word) => /^-i|\//i.test(word));
    const directory = hasPaths ? unit.directory : dirname(unit.file);
    const shared = this.sharedIn(Checkout.around(tree.root, directory, this.io.cwd));
    if (command !== undefined || !shared.checkout.holds(unit.file) || !shared.checkout.holds(directory))
      return undefined;
    const job = { ...task.job, unit: { ...unit, directory } };
    const key = await shared.cache.keyOf(task.checker, job);
    return key && { checker: task.checker, job, task, key, shared };
  }

  private sharedIn(checkout: Checkout): Shared {
    const name = `${checkout.root}\0${checkout.build}`;
    let shared = this.checkouts.get(name);
    if (shared === undefined) {
      const store = new TravellingStore(checkout);
      shared = { checkout, store, cache: store.openCache(this.context) };
      this.checkouts.set(name, shared);
    }
    return shared;
  }

  private async send(planned: readonly Parcel[]): Promise<void> {
    this.context.signal.throwIfAborted();
    const parcels = this.context.reuse ? await this.lookUp(planned) : planned;
    if (parcels.length === 0) return;
    const index = this.unanswered.size;
    this.unanswered.set(index, parcels);
    const jobs = parcels.map(({ job, key: { key, source, tool } }) => ({
      job: { ...job, tree: undefined },
      key,
      source,
      tool,
    }));
    const batch = pack(parcels[0].shared.checkout.export(JSON.stringify({ reuse: this.context.reuse, jobs })));
    const settings = { ...JOB_SETTINGS, jobId: this.jobId(index) };
    await Promise.all([this.showLife(), this.queue.add("check", { run: this.id, index, batch }, settings)]);
    this.context.count?.("queueJobs", 1);
  }

  private async lookUp(parcels: readonly Parcel[]): Promise<Parcel[]> {
    const { store, cache } = parcels[0].shared;
    await store.fetch(
      this.redis,
      parcels.map(({ key }) => key.key),
    );
    return parcels.filter(({ task, key }) => {
      const found = cache.find(key);
      const isHit = found !== undefined && "findings" in found;
      this.context.count?.(isHit ? "sharedCacheHits" : "sharedCacheMisses", 1);
      if (isHit) this.execution.deliver(task, found);
      return !isHit;
    });
  }

  private async collect(): Promise<void> {
    const patience = queuePatience(this.io.environment);
    let lastSign = performance.now();
    while (this.unanswered.size > 0) {
      this.context.signal.throwIfAborted();
      const [, popped] = await Promise.all([
        this.showLife(),
        this.redis.blpop(KEYS.replies(this.id), HEARTBEAT_MS / 1000),
      ]);
      if (popped === null) await this.noticeFailedJobs();
      else await this.take(JSON.parse(popped[1]));
      if (popped !== null || (await this.redis.exists(KEYS.workers))) lastSign = performance.now();
      if (performance.now() - lastSign > patience) {
        const advice = "start `runchecks worker --queue URL` of this version in a checkout of the same sources";
        throw new UserError(`no worker has answered for ${patience / 1000} s; ${advice}`);
      }
    }
  }

  /** BullMQ retries the job of a dead worker, but gives up on one that keeps killing them. */
  private async noticeFailedJobs(): Promise<void> {
    const failed = new Set(await this.queue.getRanges(["failed"], 0, -1));
    for (const index of [...this.unanswered.keys()]) {
      if (failed.has(this.jobId(index))) await this.take({ index, refusal: "it was given up after several tries" });
    }
  }

  private async take(reply: Reply): Promise<void> {
    const parcels = this.unanswered.get(reply.index);
    // A worker that was taken for dead may still answer.
    if (parcels === undefined) return;
    this.unanswered.delete(reply.index);
    if ("refusal" in reply) {
      for (const { task } of parcels) this.keep(task, `a worker refused a job: ${reply.refusal}`);
      return;
    }
    const { store, cache } = parcels[0].shared;
    for (const [name, text] of reply.texts) store.texts.set(name, text);
    const verified: string[] = [];
    for (const { task, key } of parcels) {
      const found = cache.find(key);
      if (found === undefined) {
        this.keep(task, `a worker has no ${task.checker.name} result for ${this.shown(task.job.unit.file)}`);
      } else if ("differs" in found) {
        this.keep(task, `a worker's result was refused: its ${this.shown(found.differs)} differs`);
      } else {
        verified.push(key.key);
        this.execution.deliver(task, found);
      }
    }
    if (this.context.reuse) await store.publish(this.redis, verified);
  }

  private keep(task: Task, reason: string): void {
    this.leftOver.add(task);
    if (this.remarks.has(reason) || this.remarks.size >= MOST_REMARKS) return;
    this.remarks.add(reason);
    say(this.io, `warning: ${reason}; checking here instead`);
  }

  private showLife(): Promise<unknown> {
    return this.redis.set(KEYS.run(this.id), "", "PX", RUN_EXPIRY_MS);
  }

  private jobId(index: number): string {
    return `${this.id}-${index}`;
  }

  private shown(path: string): string {
    return displayPath(path, this.io.cwd);
  }
}

/** Has workers do the tasks, or finds them in the shared cache. `fallback` gets those that must be done here. */
export function throughQueue(url: string, fallback: Executor): Executor {
  return async (tasks, execution) => {
    const settings = { retryStrategy: () => null, commandTimeout: COMMAND_TIME_LIMIT_MS };
    const redis = await connectRedis(url, execution.io, settings);
    const leftOver = await new RemoteRun(redis, execution)
      .run(tasks)
      .catch((error) => {
        if (error instanceof UserError || execution.context.signal.aborted) throw error;
        throw new UserError(`lost the queue in Redis at ${redisName(url)}: ${errorMessage(error)}`);
      })
      .finally(() => redis.disconnect());
    await fallback(leftOver, execution);
  };
}
