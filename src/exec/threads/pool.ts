/** The engine threads of this process, shared by all commands that it runs. */

import { availableParallelism, totalmem } from "node:os";
import pLimit from "p-limit";
import type { Job, Outcome } from "../../../checkers/checker.ts";
import { UserError } from "../../base/errors.ts";
import type { Io } from "../../base/io.ts";
import { cacheSize, engineTimeLimit, MEGABYTE, memoryLimit } from "../../base/settings.ts";
import type { Execution, Executor } from "../executor.ts";
import { EngineThread, ThreadFailure } from "./engine-thread.ts";
import type { JobResult, ToThread } from "./messages.ts";

const BYTES_PER_THREAD = 1024 * MEGABYTE;

function threadLimit(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / BYTES_PER_THREAD)));
}

const inTurn = pLimit(threadLimit());
/** The last to come back is the first to go out, so a caller that returns at once finds its headers still warm. */
const idle: EngineThread[] = [];

function readyThread(io: Io): EngineThread {
  const limit = memoryLimit(io.environment);
  const thread = idle.pop();
  if (thread?.alive && thread.memoryLimit === limit) return thread;
  thread?.end();
  return new EngineThread(limit);
}

/** Starts a thread ahead of need, while this one is busy with arguments and configs. */
export function warmUp(environment: Io["environment"]): void {
  if (idle.length === 0) idle.push(new EngineThread(memoryLimit(environment)));
}

/** Runs a request, once more in a new thread if a used one died of it. It is the caller's turn. */
async function ask<Result>(request: ToThread, io: Io, files = 1): Promise<[Result, EngineThread]> {
  const timeLimit = engineTimeLimit(io.environment, files);
  // A bad setting is the user's error here; in the thread it would be ours.
  cacheSize(io.environment);
  let thread = readyThread(io);
  try {
    const result = await thread.ask(request, io, timeLimit).catch((error) => {
      if (!(error instanceof ThreadFailure && error.worthRetrying)) throw error;
      thread = new EngineThread(thread.memoryLimit);
      return thread.ask(request, io, timeLimit);
    });
    return [result as Result, thread];
  } finally {
    if (thread.alive) idle.push(thread);
  }
}

async function checkOne(job: Job, { context, io }: Execution, isFollowed: boolean): Promise<Outcome> {
  const { environment, reuse, startedAt, view } = context;
  try {
    const overlay = view?.overlay;
    const request = { kind: "check", job, cwd: io.cwd, environment, reuse, startedAt, overlay, isFollowed } as const;
    const [{ outcome, inputs, counts }, thread] = await ask<JobResult>(request, io);
    for (const [counter, amount] of counts) context.count?.(counter, amount);
    return inputs === undefined ? outcome : { ...outcome, inputs: thread.decoder.decode(inputs) };
  } catch (error) {
    if (error instanceof ThreadFailure) return { findings: [], failure: error.message };
    throw error;
  }
}

/** Has one engine thread do a batch of `inProcess` tasks. */
export const inThread: Executor = (batch, execution) =>
  inTurn(async () => {
    for (const task of batch) execution.deliver(task, await checkOne(task.job, execution, task !== batch.at(-1)));
  });

async function readsStdin(args: readonly string[]): Promise<boolean> {
  if (!args.includes("-")) return false;
  const { parseCommandLine } = await import("../../../checkers/sparse/options/command-line.ts");
  try {
    return parseCommandLine(args).files.includes("-");
  } catch {
    // The command itself says what is wrong.
    return false;
  }
}

/** `runchecks-sparse`. */
export async function runSparseInThread(args: readonly string[], io: Io): Promise<number> {
  const files = args.filter((word) => word.endsWith(".c"));
  // Before taking a thread, which the writer of this input may be waiting for.
  const stdin = (await readsStdin(args)) ? await io.readStdin() : new Uint8Array();
  const request = { kind: "command", args, cwd: io.cwd, stdin, environment: io.environment } as const;
  try {
    const [status] = await inTurn(() => ask<number>(request, io, Math.max(files.length, 1)));
    return status;
  } catch (error) {
    if (!(error instanceof ThreadFailure)) throw error;
    throw new UserError(files.length === 0 ? error.message : `${files.join(" ")}: ${error.message}`);
  }
}
