import type { Outcome } from "../../checkers/checker.ts";
import { isBundled } from "../base/build-id.ts";
import { errorMessage, UserError } from "../base/errors.ts";
import { planBatches } from "./batches.ts";
import type { Executor } from "./executor.ts";
import { inThread } from "./threads/pool.ts";

/** Calls the checker of one batch. */
const directly: Executor = async (batch, { context, deliver }) => {
  const jobs = batch.map((task) => task.job);
  let outcomes: readonly Outcome[] = [];
  let failure = "internal error: the checker gave no result";
  try {
    outcomes = await batch[0].checker.check(jobs, context);
  } catch (error) {
    if (error instanceof UserError) throw error;
    failure = `internal error: ${errorMessage(error)}`;
  }
  // What a checker says of a tool that we killed is no result.
  context.signal.throwIfAborted();
  for (const [index, task] of batch.entries()) deliver(task, outcomes[index] ?? { findings: [], failure });
};

/** Runs tasks on this machine, in as many batches at once as `-j` allows. */
export const locally: Executor = async (tasks, execution) => {
  const { context } = execution;
  const running = new Set<Promise<void>>();
  const errors: unknown[] = [];
  let free = context.parallelism;
  for (const { tasks: batch, width } of planBatches(tasks, context.parallelism)) {
    while (free < width) await Promise.race(running);
    if (errors.length > 0 || context.signal.aborted) break;
    const [{ checker }] = batch;
    const began = performance.now();
    free -= width;
    // A thread can load only the built program; from the sources, the engine runs in the calling thread.
    const executor = checker.inProcess && isBundled ? inThread : directly;
    const work: Promise<void> = executor(batch, { ...execution, context: { ...context, parallelism: width } })
      .catch((error) => void errors.push(error))
      .then(() => {
        context.count?.(`${checker.name}Ms`, performance.now() - began);
        free += width;
        running.delete(work);
      });
    running.add(work);
  }
  await Promise.all(running);
  if (errors.length > 0) throw errors[0];
};
