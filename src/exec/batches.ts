import { dirname } from "node:path";
import type { Task } from "../workspace/plan.ts";

/** Enough for a thread to profit from a folder's own headers, and few enough for findings to keep coming. */
const ENGINE_BATCH = 32;

function sameWork(first: Task, second: Task): boolean {
  return first.checker === second.checker && first.job.tree.root === second.job.tree.root;
}

function sameFolder(first: Task, second: Task): boolean {
  return dirname(first.job.unit.file) === dirname(second.job.unit.file);
}

export interface Batch<T extends Task> {
  readonly tasks: readonly T[];
  /** How many of the workers it occupies. */
  readonly width: number;
}

/** They shrink toward the end, so that the threads finish together. */
function engineBatches<T extends Task>(tasks: readonly T[], workers: number): Batch<T>[] {
  const batches: Batch<T>[] = [];
  for (let start = 0; start < tasks.length; ) {
    const size = Math.min(ENGINE_BATCH, Math.ceil((tasks.length - start) / (2 * workers)));
    const batch = tasks.slice(start, start + size);
    const stranger = batch.findIndex((task) => !sameFolder(task, batch[0]));
    if (stranger > 0) batch.length = stranger;
    batches.push({ tasks: batch, width: 1 });
    start += batch.length;
  }
  return batches;
}

/** As few as the tool can take, but with several workers they too shrink toward the end. */
function toolBatches<T extends Task>(tasks: readonly T[], workers: number): Batch<T>[] {
  const batches: Batch<T>[] = [];
  for (let start = 0; start < tasks.length; ) {
    const size = Math.min(tasks[0].checker.batchSize, Math.ceil((tasks.length - start) / (2 * workers - 1)));
    batches.push({ tasks: tasks.slice(start, start + size), width: 1 });
    start += size;
  }
  return batches;
}

/** As few as the tool can take, of equal size. It spreads each over the workers. */
function wideBatches<T extends Task>(tasks: readonly T[], width: number): Batch<T>[] {
  const count = Math.ceil(tasks.length / tasks[0].checker.batchSize);
  const border = (index: number): number => Math.ceil((index * tasks.length) / count);
  return Array.from({ length: count }, (_, index) => ({ tasks: tasks.slice(border(index), border(index + 1)), width }));
}

function batchesOf<T extends Task>(tasks: readonly T[], workers: number): Batch<T>[] {
  const { inProcess, usesAllWorkers } = tasks[0].checker;
  if (inProcess) return engineBatches(tasks, workers);
  return usesAllWorkers ? wideBatches(tasks, workers) : toolBatches(tasks, workers);
}

/**
 * Cuts tasks into batches of neighbours, each for one checker. Files of one folder share the most headers.
 * Batches come in the order of their first tasks, which is the order in which their results are wanted.
 */
export function planBatches<T extends Task>(tasks: readonly T[], workers: number): Batch<T>[] {
  const groups: T[][] = [];
  for (const task of tasks) {
    const group = groups.find(([first]) => sameWork(first, task));
    if (group === undefined) groups.push([task]);
    else group.push(task);
  }
  const place = new Map(tasks.map((task, index) => [task, index]));
  const placeOf = ({ tasks: [first] }: Batch<T>): number => place.get(first) ?? 0;
  return groups.flatMap((group) => batchesOf(group, workers)).sort((first, second) => placeOf(first) - placeOf(second));
}
