/** Sorts a run's tasks into what can be sent to workers, in batches, and what must be done here. */
import { dirname } from "node:path";
import type { RunContext } from "../../../checkers/checker.ts";
import { digestOf } from "../../base/digest.ts";
import { memoize } from "../../base/memoize.ts";
import type { Snapshot } from "../../cache/file-states.ts";
import { Identities } from "../../cache/identity.ts";
import type { Task } from "../../workspace/task.ts";
import { Checkout } from "./checkout.ts";
import { type Batch, pack } from "./messages.ts";

/** A task in the form in which it travels. */
export interface Parcel extends Task {
  readonly task: Task;
  /** Its key in the shared cache. */
  readonly key: string;
  readonly identity: string;
  readonly file: Batch["files"][number];
}

export interface Sorted {
  readonly parcels: ReadonlyMap<Checkout, readonly Parcel[]>;
  /** The tasks of checkers that a config defines by a command, and those that lie outside a checkout. */
  readonly staying: readonly Task[];
}

export async function sortTasks(
  tasks: readonly Task[],
  snapshot: Snapshot,
  context: RunContext,
  cwd: string,
): Promise<Sorted> {
  const identities = new Identities(snapshot, context);
  const checkouts = new Map<string, Checkout>();
  const portable = memoize((checkout: Checkout) => memoize((text: string) => digestOf(checkout.export(text))));
  const parcels = new Map<Checkout, Parcel[]>();
  const staying: Task[] = [];
  for (const task of tasks) {
    const { unit, tree, ...settings } = task.job;
    const hasPaths = (unit.flags ?? []).length > 0 || settings.arguments.some((word) => /^-i|\//i.test(word));
    const directory = hasPaths ? unit.directory : dirname(unit.file);
    const place = Checkout.around(tree.root, directory, cwd);
    const placeName = `${place.root}\0${place.build}`;
    const checkout = checkouts.get(placeName) ?? place;
    checkouts.set(placeName, checkout);
    const canTravel = task.command === undefined && checkout.holds(unit.file) && checkout.holds(directory);
    const identity = canTravel ? await identities.of(task) : undefined;
    const source = snapshot.input(unit.file);
    if (identity === undefined || source === undefined) {
      staying.push(task);
      continue;
    }
    const file = {
      ...settings,
      arguments: [...settings.arguments],
      file: unit.file,
      digest: source.digest,
      directory,
      flags: unit.flags && [...unit.flags],
    };
    const shared = portable(checkout)(identity.text);
    const key = digestOf(shared + checkout.export(JSON.stringify(file)));
    const group = parcels.get(checkout) ?? [];
    parcels.set(checkout, group);
    group.push({ checker: task.checker, job: task.job, task, key, identity: shared, file });
  }
  return { parcels, staying };
}

export function packBatch(parcels: readonly Parcel[], checkout: Checkout, reuse: boolean): string {
  const [{ checker, identity }] = parcels;
  const batch: Batch = { checker: checker.name, identity, reuse, files: parcels.map(({ file }) => file) };
  return pack(checkout.export(JSON.stringify(batch)));
}
