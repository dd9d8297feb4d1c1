/**
 * A kernel file depends on some 2,000 paths, and its neighbour on nearly the same. So paths and their digests are
 * stored once, in tables named by their content, and a result holds only a set of bits for each table that it uses.
 */

import { digestOf } from "../base/digest.ts";
import { memoize } from "../base/memoize.ts";
import { type Input, type PathState, pathState, type Snapshot } from "./file-states.ts";
import type { Storage } from "./store.ts";

/** For the name of each table, the rows used, as bits in base64. */
export type InputSet = Readonly<Record<string, string>>;

interface Table {
  readonly name: string;
  readonly rows: Row[];
}

interface Row extends Input {
  readonly table: Table;
  readonly index: number;
}

type StoredTable = readonly (readonly [path: string, digest: string])[];

const MOST_ROWS = 400_000;

/** Tables never change, so what is remembered of one holds for ever; only its presence in the storage can end. */
class KnownTables {
  readonly byName = new Map<string, Table>();
  readonly newestRows = new Map<PathState, Row>();
  rowCount = 0;

  constructor(readonly folder: string | undefined) {}

  remember(name: string, stored: StoredTable): Table {
    const table: Table = { name, rows: [] };
    for (const [path, digest] of stored) {
      const row = { state: pathState(path), digest, table, index: table.rows.length };
      table.rows.push(row);
      this.newestRows.set(row.state, row);
    }
    this.rowCount += stored.length;
    this.byName.set(name, table);
    return table;
  }
}

/** Those of the folder that was used last, which the resident server's next run is likely to want. */
let lasting: KnownTables | undefined;

function knownTablesOf({ folder }: Storage): KnownTables {
  if (folder === undefined) return new KnownTables(folder);
  if (lasting?.folder !== folder || lasting.rowCount >= MOST_ROWS) lasting = new KnownTables(folder);
  return lasting;
}

function encodeRows(indexes: readonly number[], rowCount: number): string {
  const bits = Buffer.alloc((rowCount + 7) >> 3);
  for (const index of indexes) bits[index >> 3] |= 1 << (index & 7);
  return bits.toString("base64");
}

function hasRow(bits: Buffer, { index }: Row): boolean {
  return (bits[index >> 3] & (1 << (index & 7))) !== 0;
}

/** The tables of one storage, for the length of one run. */
export class InputTables {
  private readonly stored = new Map<Table, boolean>();
  private readonly known: KnownTables;

  constructor(private readonly store: Storage) {
    this.known = knownTablesOf(store);
  }

  /** Of the tables that have been used. */
  get paths(): Iterable<PathState> {
    return this.known.newestRows.keys();
  }

  /** Undefined if a table has been evicted or damaged. */
  read(set: InputSet): Input[] | undefined {
    const inputs: Input[] = [];
    for (const [name, encoded] of Object.entries(set)) {
      const table = this.load(name);
      if (table === undefined) return undefined;
      const bits = Buffer.from(encoded, "base64");
      for (const row of table.rows) if (hasRow(bits, row)) inputs.push(row);
    }
    return inputs;
  }

  /** Tells whether all the inputs of a set are as they were. For many sets it is far quicker than `read`. */
  verifier(snapshot: Snapshot): (set: InputSet) => boolean {
    const changedIn = memoize((name: string) =>
      this.load(name)?.rows.filter(({ state, digest }) => snapshot.digest(state) !== digest),
    );
    return (set) =>
      Object.entries(set).every(([name, encoded]) => {
        const changed = changedIn(name);
        if (!changed?.length) return changed !== undefined;
        const bits = Buffer.from(encoded, "base64");
        return !changed.some((row) => hasRow(bits, row));
      });
  }

  /** Stores the inputs that no table has yet, all in one new table. False if that cannot be written. */
  add(lists: readonly (readonly Input[])[]): boolean {
    const fresh = new Map<PathState, string>();
    for (const inputs of lists) {
      for (const { state, digest } of inputs) {
        const row = this.known.newestRows.get(state);
        if (row?.digest !== digest || !this.isStored(row.table)) fresh.set(state, digest);
      }
    }
    if (fresh.size === 0) return true;
    const stored: StoredTable = Array.from(fresh, ([state, digest]) => [state.path, digest]);
    const name = digestOf(JSON.stringify(stored));
    if (!this.store.write("inputs", name, stored)) return false;
    this.stored.set(this.known.remember(name, stored), true);
    return true;
  }

  /** Names inputs that were in the last call of `add`. */
  describe(inputs: readonly Input[]): InputSet | undefined {
    const used = new Map<Table, number[]>();
    for (const { state, digest } of inputs) {
      const row = this.known.newestRows.get(state);
      if (row?.digest !== digest) return undefined;
      const indexes = used.get(row.table);
      if (indexes === undefined) used.set(row.table, [row.index]);
      else indexes.push(row.index);
    }
    return Object.fromEntries(
      Array.from(used, ([{ name, rows }, indexes]) => [name, encodeRows(indexes, rows.length)]),
    );
  }

  private load(name: string): Table | undefined {
    const known = this.known.byName.get(name);
    if (known !== undefined) {
      this.isStored(known);
      return known;
    }
    const stored = this.store.read<StoredTable>("inputs", name);
    return stored === undefined ? undefined : this.known.remember(name, stored);
  }

  /** Also keeps the table from being evicted before the results that use it. */
  private isStored(table: Table): boolean {
    let present = this.stored.get(table);
    if (present === undefined) {
      present = this.store.touch("inputs", table.name);
      this.stored.set(table, present);
    }
    return present;
  }
}
