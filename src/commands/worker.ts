/** `runchecks worker`: the side of the queue that does the work. */

import { once } from "node:events";
import { dirname, resolve } from "node:path";
import { Worker } from "bullmq";
import type { Redis } from "ioredis";
import * as v from "valibot";
import { errorMessage, UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { counted, say } from "../base/messages.ts";
import type { ResultKey } from "../cache/result-cache.ts";
import { admit, mayBeRead, Refusal } from "../exec/queue/admission.ts";
import { Checkout } from "../exec/queue/checkout.ts";
import {
  batchSchema,
  HEARTBEAT_MS,
  jobSchema,
  KEYS,
  QUEUE_NAME,
  type QueuedJob,
  type Reply,
  RUN_EXPIRY_MS,
  unpack,
  WORKERS_EXPIRY_MS,
} from "../exec/queue/messages.ts";
import { connectRedis, redisName } from "../exec/queue/redis.ts";
import { TravellingStore } from "../exec/queue/travelling-store.ts";
import { runJobs } from "../exec/run-jobs.ts";
import type { Request } from "../workspace/request.ts";
import { namedFolder } from "../workspace/tree.ts";
import { Workspace } from "../workspace/workspace.ts";

/** A job whose worker has not renewed its lock for this long goes back to the queue. */
const RETRY_SETTINGS = { lockDuration: 5000, stalledInterval: 1000, maxStalledCount: 3 } as const;

function ownCheckout({ request: { options }, io, treeOf }: Workspace): Checkout {
  const database = options["compile-commands"]?.[0];
  const named = options.kbuild?.[0] ?? (database && (database.endsWith(".json") ? dirname(database) : database));
  const build = named === undefined ? io.cwd : namedFolder("the build folder", named, io.cwd);
  const { root, kernel } = treeOf(io.cwd);
  const sources = options.root === undefined && options.kbuild !== undefined ? (kernel ?? root) : root;
  const checkout = Checkout.around(sources, build, resolve(io.cwd));
  if (checkout.root === "/") throw new UserError("start the worker in a checkout, or name one with --root");
  return checkout;
}

/** Each job has a workspace of its own, so that a checkout may be updated under a running worker. */
async function perform(job: QueuedJob, checkout: Checkout, workspace: Workspace): Promise<Reply> {
  const startedAt = Date.now();
  const batch = v.parse(batchSchema, JSON.parse(checkout.import(unpack(job.batch))));
  const context = { ...workspace.context, parallelism: 1, reuse: batch.reuse && workspace.context.reuse };
  const store = new TravellingStore(checkout);
  const results = store.openCache(context);
  const keys = await admit(batch, checkout, workspace, results);
  const read = new Set<string>();
  for await (const { task, outcome } of runJobs([...keys.keys()], { io: workspace.io, context })) {
    if (task.checker.inProcess) for (const path of outcome.inputs?.read ?? []) read.add(path);
    results.add(keys.get(task) as ResultKey, outcome, startedAt);
  }
  if (![...read].every((path) => mayBeRead(checkout, path))) throw new Refusal("it reads a file outside the checkout");
  results.save();
  if (workspace.request.options.verbose) say(workspace.io, `checked ${counted(keys.size, "file")}`);
  return { index: job.index, texts: [...store.texts] };
}

async function answer(data: unknown, redis: Redis, checkout: Checkout, workspace: Workspace): Promise<void> {
  const job = v.parse(jobSchema, data);
  if (!(await redis.exists(KEYS.run(job.run)))) return;
  const { io } = workspace;
  const reply = await perform(job, checkout, workspace).catch((error): Reply | Promise<never> => {
    // The job is left to stall, so that another worker takes it.
    if (io.signal.aborted) return new Promise(() => {});
    say(io, `refused a job: ${errorMessage(error)}`);
    return { index: job.index, refusal: errorMessage(error) };
  });
  const replies = KEYS.replies(job.run);
  await redis.multi().rpush(replies, JSON.stringify(reply)).pexpire(replies, RUN_EXPIRY_MS).exec();
}

/** Works until it is interrupted. */
export async function workerCommand(request: Request, io: Io): Promise<number> {
  const url = request.options.queue ?? request.operands[0];
  if (url === undefined) throw new UserError("usage: runchecks worker --queue redis://HOST:PORT");
  const newWorkspace = (): Workspace => new Workspace(request, { ...io, isShortLived: false });
  const workspace = newWorkspace();
  const checkout = ownCheckout(workspace);
  const redis = await connectRedis(url, io, { maxRetriesPerRequest: null });
  const worker = new Worker(QUEUE_NAME, ({ data }) => answer(data, redis, checkout, newWorkspace()), {
    connection: redis,
    concurrency: workspace.context.parallelism,
    ...RETRY_SETTINGS,
  });
  // Both clients connect again by themselves.
  worker.on("error", () => {});
  redis.on("ready", () => say(io, `connected again to Redis at ${redisName(url)}`));
  const showLife = (): void => {
    if (redis.status === "ready") redis.set(KEYS.workers, "", "PX", WORKERS_EXPIRY_MS).catch(() => {});
  };
  const heartbeat = setInterval(showLife, HEARTBEAT_MS);
  showLife();
  say(io, `worker for ${checkout.root} is ready at ${redisName(url)}`);
  if (!io.signal.aborted) await once(io.signal, "abort");
  clearInterval(heartbeat);
  worker.close(true).catch(() => {});
  redis.disconnect();
  return 0;
}
