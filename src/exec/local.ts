import type { Outcome, RunContext } from "../../checkers/checker.ts";
import { isBundled } from "../base/build-id.ts";
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { errorMessage } from "../base/process-io.ts";
import type { Task } from "../workspace/task.ts";
import { planBatches } from "./batches.ts";
import { checkInThread } from "./threads/pool.ts";

/** Takes an outcome, with the `Date.now()` before which the checker had read nothing for it. */
export type Deliver = (task: Task, outcome: Outcome, startedAt: number) => void;

async function runBatch(batch: readonly Task[], context: RunContext, io: Io, deliver: Deliver): Promise<void> {
  const { checker } = batch[0];
  const jobs = batch.map((task) => task.job);
  const { startedAt = Date.now() } = context;
  // A thread can load only the built program; from the sources, the engine runs in the calling thread.
  if (checker.inProcess && isBundled) {
    return checkInThread(jobs, context, io, (index, outcome) => deliver(batch[index], outcome, startedAt));
  }
  let outcomes: readonly Outcome[] = [];
  let failure = "internal error: the checker gave no result";
  try {
    outcomes = await checker.check(jobs, context);
  } catch (error) {
    if (error instanceof UserError) throw error;
    failure = `internal error: ${errorMessage(error)}`;
  }
  // What a checker says of a tool that we killed is no result.
  context.signal.throwIfAborted();
  for (const [index, task] of batch.entries()) deliver(task, outcomes[index] ?? { findings: [], failure }, startedAt);
}

/** Runs tasks on this machine. It settles only when no checker is running any more. */
export async function runLocally(tasks: readonly Task[], context: RunContext, io: Io, deliver: Deliver): Promise<void> {
  const running = new Set<Promise<void>>();
  const errors: unknown[] = [];
  const startedAt = Date.now();
  let free = context.parallelism;
  // Recording its work slows the engine's first file, and pays from the second on.
  const isLoneUnit = io.isShortLived === true && tasks.filter(({ checker }) => checker.inProcess).length === 1;
  for (const { tasks: batch, width } of planBatches(tasks, context.parallelism)) {
    while (free < width) await Promise.race(running);
    if (errors.length > 0 || context.signal.aborted) break;
    const began = performance.now();
    free -= width;
    const reuse = context.reuse && !(isLoneUnit && batch[0].checker.inProcess);
    const work: Promise<void> = runBatch(batch, { ...context, reuse, parallelism: width, startedAt }, io, deliver)
      .catch((error) => void errors.push(error))
      .then(() => {
        context.count?.(`${batch[0].checker.name}Ms`, performance.now() - began);
        free += width;
        running.delete(work);
      });
    running.add(work);
  }
  await Promise.all(running);
  if (errors.length > 0) throw errors[0];
}
