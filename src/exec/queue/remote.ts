/** The side of the queue that asks for work. */
import { randomUUID } from "node:crypto";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { RunContext } from "../../../checkers/checker.ts";
import { UserError } from "../../base/errors.ts";
import type { Io } from "../../base/io.ts";
import { say } from "../../base/messages.ts";
import { displayPath } from "../../base/paths.ts";
import { errorMessage } from "../../base/process-io.ts";
import { queuePatience } from "../../base/settings.ts";
import { Snapshot } from "../../cache/file-states.ts";
import type { Task } from "../../workspace/task.ts";
import { planBatches } from "../batches.ts";
import type { Deliver } from "../local.ts";
import type { Checkout } from "./checkout.ts";
import {
  HEARTBEAT_MS,
  KEYS,
  QUEUE_NAME,
  type QueuedJob,
  type Reply,
  RUN_EXPIRY_MS,
  type SharedResult,
} from "./messages.ts";
import { type Parcel, packBatch, sortTasks } from "./parcels.ts";
import { connectRedis, redisName } from "./redis.ts";
import { SharedCache } from "./shared-cache.ts";

/** How many workers there are can change during a run; this only sets how small the last batches get. */
const ASSUMED_WORKERS = 2;
const COMMAND_TIME_LIMIT_MS = 15_000;
const MOST_REMARKS = 5;
const JOB_SETTINGS = { removeOnComplete: true, removeOnFail: { age: 3600 } } as const;

interface Sent {
  readonly parcels: readonly Parcel[];
  readonly cache: SharedCache;
}

class RemoteRun {
  private readonly id = randomUUID();
  private readonly startedAt = Date.now();
  private readonly snapshot = new Snapshot();
  private readonly queue: Queue<QueuedJob>;
  private readonly unanswered = new Map<number, Sent>();
  private readonly leftOver = new Set<Task>();
  private readonly remarks = new Set<string>();

  constructor(
    private readonly redis: Redis,
    private readonly context: RunContext,
    private readonly io: Io,
    private readonly deliver: Deliver,
  ) {
    this.queue = new Queue(QUEUE_NAME, { connection: redis });
    // The command that failed says so as well.
    this.queue.on("error", () => {});
  }

  async run(tasks: readonly Task[]): Promise<Task[]> {
    const { parcels, staying } = await sortTasks(tasks, this.snapshot, this.context, this.io.cwd);
    for (const task of staying) this.leftOver.add(task);
    try {
      for (const [checkout, group] of parcels) await this.send(group, checkout);
      await this.collect();
    } finally {
      // Workers drop the jobs of a run that has gone.
      await this.redis.del(KEYS.run(this.id), KEYS.replies(this.id)).catch(() => {});
    }
    return tasks.filter((task) => this.leftOver.has(task));
  }

  private async send(parcels: readonly Parcel[], checkout: Checkout): Promise<void> {
    const cache = new SharedCache(this.redis, checkout, this.snapshot);
    for (const { tasks: planned } of planBatches(parcels, ASSUMED_WORKERS)) {
      this.context.signal.throwIfAborted();
      const batch = this.context.reuse ? await this.lookUp(planned, cache) : planned;
      if (batch.length === 0) continue;
      const index = this.unanswered.size;
      this.unanswered.set(index, { parcels: batch, cache });
      const job = { run: this.id, index, batch: packBatch(batch, checkout, this.context.reuse) };
      await Promise.all([this.showLife(), this.queue.add("check", job, { ...JOB_SETTINGS, jobId: this.jobId(index) })]);
      this.context.count?.("queueJobs", 1);
    }
  }

  private async lookUp(parcels: readonly Parcel[], cache: SharedCache): Promise<Parcel[]> {
    const outcomes = await cache.find(parcels.map(({ key }) => key));
    return parcels.filter(({ task }, index) => {
      const outcome = outcomes[index];
      this.context.count?.(outcome === undefined ? "sharedCacheMisses" : "sharedCacheHits", 1);
      if (outcome !== undefined) this.deliver(task, outcome, this.startedAt);
      return outcome === undefined;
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
    const sent = this.unanswered.get(reply.index);
    // A worker that was taken for dead may still answer.
    if (sent === undefined) return;
    this.unanswered.delete(reply.index);
    if ("refusal" in reply) {
      for (const { task } of sent.parcels) this.keep(task, `a worker refused a job: ${reply.refusal}`);
      return;
    }
    const table = sent.cache.open(reply.table);
    const verified = new Map<string, SharedResult>();
    for (const [index, { task, key }] of sent.parcels.entries()) {
      const result = reply.results[index];
      const verdict = result ? sent.cache.verify(result, table) : undefined;
      if (!result || verdict === undefined) {
        this.keep(task, `a worker has no ${task.checker.name} result for ${this.shown(task.job.unit.file)}`);
      } else if ("differs" in verdict) {
        this.keep(task, `a worker's result was refused: its ${this.shown(verdict.differs)} differs`);
      } else {
        verified.set(key, result);
        this.deliver(task, verdict.outcome, this.startedAt);
      }
    }
    if (this.context.reuse) await sent.cache.add(reply.table, verified);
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

/** Has workers do the tasks, or finds them in the shared cache. Returns those that must be done on this machine. */
export async function runRemotely(
  tasks: readonly Task[],
  url: string,
  context: RunContext,
  io: Io,
  deliver: Deliver,
): Promise<Task[]> {
  const redis = await connectRedis(url, io, { retryStrategy: () => null, commandTimeout: COMMAND_TIME_LIMIT_MS });
  try {
    return await new RemoteRun(redis, context, io, deliver).run(tasks);
  } catch (error) {
    if (error instanceof UserError || context.signal.aborted) throw error;
    throw new UserError(`lost the queue in Redis at ${redisName(url)}: ${errorMessage(error)}`);
  } finally {
    redis.disconnect();
  }
}
