/**
 * A kernel file depends on some 2,000 paths, and its neighbour on nearly the same. So paths and their digests are
 * stored once, in tables named by their content, and a result holds only a set of bits for each table that it uses.
 */
import { digestOf } from "../base/digest.ts";
import { type Input, type PathState, pathState } from "./file-states.ts";
import { chooseRows, encodeRows, type RowSet } from "./row-set.ts";
import type { Store } from "./store.ts";

/** For the name of each table, the rows used. */
export type InputSet = Readonly<Record<string, RowSet>>;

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

/** Tables never change, so what is remembered of one holds for ever; only its presence on disk can end. */
const tables = new Map<string, Table>();
const newestRows = new Map<PathState, Row>();
let rowCount = 0;

function remember(name: string, stored: StoredTable): Table {
  const table: Table = { name, rows: [] };
  for (const [path, digest] of stored) {
    const row = { state: pathState(path), digest, table, index: table.rows.length };
    table.rows.push(row);
    newestRows.set(row.state, row);
  }
  rowCount += stored.length;
  tables.set(name, table);
  return table;
}

/** The tables of one store, for the length of one run. */
export class InputTables {
  private readonly onDisk = new Map<Table, boolean>();

  constructor(private readonly store: Store) {
    if (rowCount < MOST_ROWS) return;
    tables.clear();
    newestRows.clear();
    rowCount = 0;
  }

  /** Undefined if a table has been evicted or damaged. */
  read(set: InputSet): Input[] | undefined {
    const inputs: Input[] = [];
    for (const [name, encoded] of Object.entries(set)) {
      const table = this.load(name);
      if (table === undefined) return undefined;
      chooseRows<Input>(table.rows, encoded, inputs);
    }
    return inputs;
  }

  /** Stores the inputs that no table has yet, all in one new table. False if that cannot be written. */
  add(lists: readonly (readonly Input[])[]): boolean {
    const fresh = new Map<PathState, string>();
    for (const inputs of lists) {
      for (const { state, digest } of inputs) {
        const row = newestRows.get(state);
        if (row?.digest !== digest || !this.isOnDisk(row.table)) fresh.set(state, digest);
      }
    }
    if (fresh.size === 0) return true;
    const stored: StoredTable = Array.from(fresh, ([state, digest]) => [state.path, digest]);
    const name = digestOf(JSON.stringify(stored));
    if (!this.store.write("inputs", name, stored)) return false;
    this.onDisk.set(remember(name, stored), true);
    return true;
  }

  /** Names inputs that were in the last call of `add`. */
  describe(inputs: readonly Input[]): InputSet | undefined {
    const used = new Map<Table, number[]>();
    for (const { state, digest } of inputs) {
      const row = newestRows.get(state);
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
    const known = tables.get(name);
    if (known !== undefined) {
      this.isOnDisk(known);
      return known;
    }
    const stored = this.store.read<StoredTable>("inputs", name);
    return stored === undefined ? undefined : remember(name, stored);
  }

  /** Also keeps the table from being evicted before the results that use it. */
  private isOnDisk(table: Table): boolean {
    let present = this.onDisk.get(table);
    if (present === undefined) {
      present = this.store.touch("inputs", table.name);
      this.onDisk.set(table, present);
    }
    return present;
  }
}
