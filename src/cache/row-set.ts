/** A choice of a table's rows, as bits in base64. */
export type RowSet = string;

export function encodeRows(indexes: Iterable<number>, rowCount: number): RowSet {
  const bits = Buffer.alloc((rowCount + 7) >> 3);
  for (const index of indexes) bits[index >> 3] |= 1 << (index & 7);
  return bits.toString("base64");
}

/** Adds the chosen rows to `chosen`, and returns that. */
export function chooseRows<Row>(rows: readonly Row[], set: RowSet, chosen: Row[] = []): Row[] {
  const bits = Buffer.from(set, "base64");
  for (let index = 0; index < rows.length; index++) {
    if (bits[index >> 3] & (1 << (index & 7))) chosen.push(rows[index]);
  }
  return chosen;
}
