import type { Inputs } from "../../checkers/checker.ts";
import type { SourceView } from "../../checkers/support/source-view.ts";
import { ABSENT, type Input, pathState, Snapshot } from "./file-states.ts";
import { type InputSet, InputTables } from "./input-tables.ts";
import type { Shelf, Storage } from "./store.ts";

export interface StoredValue<Value> {
  readonly value: Value;
  readonly inputs: InputSet;
}

/** A value that holds, or the first path for which it does not. */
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
    const entry = this.store.read<StoredValue<Value>>(this.shelf, key);
    const inputs = entry && this.tables.read(entry.inputs);
    if (entry === undefined || inputs === undefined) return undefined;
    for (const { state, digest } of inputs) {
      if (this.snapshot.digest(state) !== digest) return { differs: state.path };
    }
    return { value: entry.value, inputs };
  }

  /** Saving many at once looks at each of their files only once. */
  save(computed: readonly Computed<Value>[]): void {
    const now = new Snapshot(this.view);
    const sound = computed.flatMap((item) => {
      const inputs = steadyInputs(item, now);
      return inputs === undefined ? [] : [{ item, inputs }];
    });
    if (!this.tables.add(sound.map(({ inputs }) => inputs))) return;
    for (const { item, inputs } of sound) {
      const described = this.tables.describe(inputs);
      if (described !== undefined) this.store.write(this.shelf, item.key, { value: item.value, inputs: described });
    }
  }
}

/** The inputs with their digests; undefined if one has changed since the computation began. */
function steadyInputs({ inputs, startedAt, keyed = [] }: Computed<unknown>, now: Snapshot): Input[] | undefined {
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
