import type { Inputs } from "../../checkers/checker.ts";
import { ABSENT, type Input, pathState, Snapshot } from "./file-states.ts";
import { type InputSet, InputTables } from "./input-tables.ts";
import type { Shelf, Store } from "./store.ts";

interface Entry<Value> {
  readonly value: Value;
  readonly inputs: InputSet;
}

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
 * Values computed from files, kept on disk. One holds while every file that was read has the same content and
 * every path that was looked for in vain is still absent. It is not stored if any of them changed while it was
 * being computed, since nobody can tell which content it saw.
 */
export class Memo<Value> {
  /** The files as this run first saw them. */
  readonly snapshot = new Snapshot();
  private readonly tables: InputTables;

  constructor(
    private readonly store: Store,
    private readonly shelf: Shelf,
  ) {
    this.tables = new InputTables(store);
  }

  find(key: string): { readonly value: Value; readonly inputs: readonly Input[] } | undefined {
    const entry = this.store.read<Entry<Value>>(this.shelf, key);
    const inputs = entry && this.tables.read(entry.inputs);
    if (entry === undefined || inputs === undefined) return undefined;
    for (const { state, digest } of inputs) {
      if (this.snapshot.digest(state) !== digest) return undefined;
    }
    return { value: entry.value, inputs };
  }

  /** Saving many at once looks at each of their files only once. */
  save(computed: readonly Computed<Value>[]): void {
    const now = new Snapshot();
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
