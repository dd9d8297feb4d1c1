import type { Inputs } from "../../checkers/checker.ts";
import type { SourceView } from "../../checkers/support/source-view.ts";
import { ABSENT, type Input, pathState, Snapshot } from "./file-states.ts";
import { type InputSet, InputTables } from "./input-tables.ts";
import type { Shelf, Storage } from "./store.ts";

/** The values of one key, newest first. */
export type StoredValues<Value> = readonly { readonly value: Value; readonly inputs: InputSet }[];

/** A file has a result for each version of its headers, and a patch series or a change of branch meets several. */
const MOST_VERSIONS = 32;

/** A value that holds, or the first path for which the newest does not. */
export type Found<Value> = { readonly value: Value; readonly inputs: readonly Input[] } | { readonly differs: string };

export interface Computed<Value> {
  readonly key: string;
  readonly value: Value;
  readonly inputs: Inputs;
  /** When the computation began, by `Date.now()`. */
  readonly startedAt: number;
  /** Files whose digests went into the key. */
  readonly keyed?: readonly Input[];
}

/**
 * Values computed from files, and stored. One holds while every file that was read has the same content and
 * every path that was looked for in vain is still absent. It is not stored if any of them changed while it was
 * being computed, since nobody can tell which content it saw.
 */
export class Memo<Value> {
  /** The files as this run first saw them. */
  readonly snapshot: Snapshot;
  private readonly tables: InputTables;

  constructor(
    private readonly store: Storage,
    private readonly shelf: Shelf,
    private readonly view?: SourceView,
  ) {
    this.snapshot = new Snapshot(view);
    this.tables = new InputTables(store);
  }

  find(key: string): Found<Value> | undefined {
    let miss: Found<Value> | undefined;
    for (const entry of this.store.read<StoredValues<Value>>(this.shelf, key) ?? []) {
      const inputs = this.tables.read(entry.inputs);
      if (inputs === undefined) continue;
      const other = inputs.find(({ state, digest }) => this.snapshot.digest(state) !== digest);
      if (other === undefined) return { value: entry.value, inputs };
      miss ??= { differs: other.state.path };
    }
    return miss;
  }

  /** Saving many at once looks at each of their files only once. */
  save(computed: readonly Computed<Value>[]): void {
    const now = new Snapshot(this.view);
    const steady = computed.flatMap((item) => {
      const inputs = steadyInputs(item, now);
      return inputs === undefined ? [] : [{ item, inputs }];
    });
    if (!this.tables.add(steady.map(({ inputs }) => inputs))) return;
    for (const { item, inputs } of steady) {
      const described = this.tables.describe(inputs);
      if (described === undefined) continue;
      const older = this.store.read<StoredValues<Value>>(this.shelf, item.key) ?? [];
      const values = [{ value: item.value, inputs: described }, ...older];
      this.store.write(this.shelf, item.key, values.slice(0, MOST_VERSIONS));
    }
  }
}

/** The inputs with their digests; undefined if one has changed since the computation began. */
export function steadyInputs(
  { inputs, startedAt, keyed = [] }: Omit<Computed<unknown>, "key" | "value">,
  now: Snapshot,
): Input[] | undefined {
  if (keyed.some(({ state, digest }) => now.digestSince(state, startedAt) !== digest)) return undefined;
  const steady: Input[] = [];
  for (const paths of [inputs.read, inputs.missing]) {
    for (const path of paths) {
      const state = pathState(path);
      const digest = now.digestSince(state, startedAt);
      if (digest === undefined || (digest === ABSENT && paths === inputs.read)) return undefined;
      steady.push({ state, digest });
    }
  }
  return steady;
}

export function plainInputs(inputs: readonly Input[]): Inputs {
  const read: string[] = [];
  const missing: string[] = [];
  for (const { state, digest } of inputs) (digest === ABSENT ? missing : read).push(state.path);
  return { read, missing };
}
