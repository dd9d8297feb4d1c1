import { dirname } from "node:path";
import type { Task } from "./task.ts";

/** Enough for a thread to profit from a folder's own headers, and few enough for findings to keep coming. */
const ENGINE_BATCH = 32;

function sameWork(first: Task, second: Task): boolean {
  return first.checker === second.checker && first.job.tree.root === second.job.tree.root;
}

function sameFolder(first: Task, second: Task): boolean {
  return dirname(first.job.unit.file) === dirname(second.job.unit.file);
}

function cut<T extends Task>(tasks: readonly T[], workers: number): T[][] {
  const { inProcess, batchSize } = tasks[0].checker;
  // A tool is started for each batch, so it gets as few as will occupy all workers, of equal size.
  const rounds = Math.ceil(tasks.length / (batchSize * workers));
  const toolBatch = Math.ceil(tasks.length / (rounds * workers));
  const batches: T[][] = [];
  for (let start = 0; start < tasks.length; ) {
    // The engine's batches shrink toward the end, so that its threads finish together.
    const engineBatch = Math.min(ENGINE_BATCH, Math.ceil((tasks.length - start) / (2 * workers)));
    const batch = tasks.slice(start, start + (inProcess ? engineBatch : toolBatch));
    const stranger = inProcess ? batch.findIndex((task) => !sameFolder(task, batch[0])) : -1;
    if (stranger > 0) batch.length = stranger;
    batches.push(batch);
    start += batch.length;
  }
  return batches;
}

/**
 * Cuts tasks into batches of neighbours, each for one checker. Files of one folder share the most headers.
 * Batches come in the order of their first tasks, which is the order in which their results are wanted.
 */
export function planBatches<T extends Task>(tasks: readonly T[], workers: number): T[][] {
  const groups: T[][] = [];
  for (const task of tasks) {
    const group = groups.find(([first]) => sameWork(first, task));
    if (group === undefined) groups.push([task]);
    else group.push(task);
  }
  const place = new Map(tasks.map((task, index) => [task, index]));
  const placeOf = ([first]: T[]): number => place.get(first) ?? 0;
  return groups.flatMap((group) => cut(group, workers)).sort((first, second) => placeOf(first) - placeOf(second));
}
