/** `runchecks worker`: the side of the queue that does the work. */
import { once } from "node:events";
import { dirname, resolve } from "node:path";
import { Worker } from "bullmq";
import type { Redis } from "ioredis";
import * as v from "valibot";
import { counted, say } from "../../cli/messages.ts";
import type { Request } from "../../cli/request.ts";
import { Session } from "../../cli/session.ts";
import { UserError } from "../../errors.ts";
import { namedFolder } from "../../units/tree.ts";
import { digestOf } from "../cache/digest.ts";
import { type Input, type PathState, Snapshot } from "../cache/file-states.ts";
import { steadyInputs } from "../cache/memo.ts";
import type { StoredOutcome } from "../cache/result-cache.ts";
import { encodeRows } from "../cache/row-set.ts";
import type { Io } from "../io.ts";
import { errorMessage } from "../process-io.ts";
import { runJobs } from "../run-jobs.ts";
import { admit, mayBeRead, Refusal } from "./admission.ts";
import { Checkout } from "./checkout.ts";
import {
  batchSchema,
  HEARTBEAT_MS,
  type InputTable,
  jobSchema,
  KEYS,
  pack,
  QUEUE_NAME,
  type QueuedJob,
  type Reply,
  RUN_EXPIRY_MS,
  unpack,
  WORKERS_EXPIRY_MS,
} from "./messages.ts";
import { connectRedis, redisName } from "./redis.ts";

/** A job whose worker has not renewed its lock for this long goes back to the queue. */
const RETRY_SETTINGS = { lockDuration: 5000, stalledInterval: 1000, maxStalledCount: 3 } as const;

interface Finished {
  readonly outcome: StoredOutcome;
  readonly inputs: readonly Input[];
}

function ownCheckout({ request: { options }, io, treeOf }: Session): Checkout {
  const database = options["compile-commands"];
  const named = options.kbuild ?? (database && (database.endsWith(".json") ? dirname(database) : database));
  const build = named === undefined ? io.cwd : namedFolder("the build folder", named, io.cwd);
  const { root, kernel } = treeOf(io.cwd);
  const sources = options.root === undefined && options.kbuild !== undefined ? (kernel ?? root) : root;
  const checkout = Checkout.around(sources, build, resolve(io.cwd));
  if (checkout.root === "/") throw new UserError("start the worker in a checkout, or name one with --root");
  return checkout;
}

function replyWith(index: number, finished: readonly (Finished | undefined)[], checkout: Checkout): Reply {
  const rows = new Map<PathState, { readonly index: number; readonly digest: string }>();
  const used = finished.map((item) =>
    item?.inputs.map(({ state, digest }) => {
      const row = rows.get(state) ?? { index: rows.size, digest };
      rows.set(state, row);
      return row.index;
    }),
  );
  const listed: InputTable = Array.from(rows, ([state, { digest }]) => [state.path, digest]);
  const table = pack(checkout.export(JSON.stringify(listed)));
  const name = digestOf(table);
  const results = finished.map((item, place) =>
    item === undefined
      ? null
      : {
          outcome: checkout.export(JSON.stringify(item.outcome)),
          table: name,
          rows: encodeRows(used[place] ?? [], rows.size),
        },
  );
  return { index, table, results };
}

/** Each job has a session of its own, so that a checkout may be updated under a running worker. */
async function perform(job: QueuedJob, checkout: Checkout, session: Session): Promise<Reply> {
  const startedAt = Date.now();
  const batch = v.parse(batchSchema, JSON.parse(checkout.import(unpack(job.batch))));
  const tasks = await admit(batch, checkout, session);
  const { io, context } = session;
  const options = { io, parallelism: 1, reuse: batch.reuse && context.reuse, showCommand: context.showCommand };
  const outcomes = [];
  for await (const { outcome } of runJobs(tasks, options)) outcomes.push(outcome);
  const now = new Snapshot();
  const finished = outcomes.map(({ inputs, failure, ...outcome }, index): Finished | undefined => {
    if (inputs === undefined || failure !== undefined) return undefined;
    const steady = steadyInputs(
      { inputs: { ...inputs, read: [batch.files[index].file, ...inputs.read] }, startedAt },
      now,
    );
    return steady && { outcome, inputs: steady };
  });
  if (tasks[0]?.checker.inProcess) {
    const read = new Set(outcomes.flatMap(({ inputs }) => inputs?.read ?? []));
    if (![...read].every((path) => mayBeRead(checkout, path)))
      throw new Refusal("it reads a file outside the checkout");
  }
  return replyWith(job.index, finished, checkout);
}

async function answer(data: unknown, redis: Redis, checkout: Checkout, session: Session): Promise<void> {
  const job = v.parse(jobSchema, data);
  if (!(await redis.exists(KEYS.run(job.run)))) return;
  const { io, request } = session;
  const reply = await perform(job, checkout, session).catch((error): Reply | Promise<never> => {
    // The job is left to stall, so that another worker takes it.
    if (io.signal.aborted) return new Promise(() => {});
    say(io, `refused a job: ${errorMessage(error)}`);
    return { index: job.index, refusal: errorMessage(error) };
  });
  const replies = KEYS.replies(job.run);
  await redis.multi().rpush(replies, JSON.stringify(reply)).pexpire(replies, RUN_EXPIRY_MS).exec();
  if (request.options.verbose && "results" in reply) say(io, `checked ${counted(reply.results.length, "file")}`);
}

/** Works until it is interrupted. */
export async function workerCommand(request: Request, io: Io): Promise<number> {
  const url = request.options.queue ?? request.operands[0];
  if (url === undefined) throw new UserError("usage: runchecks worker --queue redis://HOST:PORT");
  const newSession = (): Session => new Session(request, { ...io, isShortLived: false });
  const session = newSession();
  const checkout = ownCheckout(session);
  const redis = await connectRedis(url, io, { maxRetriesPerRequest: null });
  const worker = new Worker(QUEUE_NAME, ({ data }) => answer(data, redis, checkout, newSession()), {
    connection: redis,
    concurrency: session.context.parallelism,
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
