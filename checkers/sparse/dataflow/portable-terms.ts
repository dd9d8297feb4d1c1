/** Terms as plain JSON, in which they mean the same to every unit. */
import { ANY, type Range } from "./ranges.ts";
import type { Field } from "./terms.ts";

/** JSON has no infinity, so an open end is null. */
export type PortableRange = readonly (number | null)[];

export type PortableTerm =
  | number
  | readonly [kind: "result"]
  | readonly [kind: "parameter", index: number, name: string]
  | readonly [kind: "global", key: string, name: string]
  | readonly [kind: "name", name: string]
  | readonly [kind: "unknown", number: number, name: string, range: PortableRange, isInMemory: boolean]
  | readonly [kind: "member", base: PortableTerm, field: Field]
  | readonly [kind: "load" | "narrowed", operand: PortableTerm]
  | readonly [kind: "extended", operand: PortableTerm, width: number]
  | readonly [kind: "test", operand: PortableTerm, range: PortableRange]
  | readonly [kind: "operation", left: PortableTerm, right: PortableTerm, operator: number]
  | readonly [kind: "application", left: PortableTerm, right: PortableTerm];

/** What an outcome knows of values. */
export interface PortableValues {
  readonly facts: readonly (readonly [PortableTerm, PortableRange])[];
  readonly memory: readonly (readonly [address: PortableTerm, value: PortableTerm])[];
}

export function exportRange(range: Range): PortableRange {
  return range.map((bound) => (Number.isFinite(bound) ? bound + 0 : null));
}

export function importRange(range: PortableRange): Range {
  if (range.length === 2 && range[0] === null && range[1] === null) return ANY;
  return range.map((bound, index) => bound ?? (index === 0 ? -Infinity : Infinity));
}

/** What a callee's term is to its caller. Undefined where it needs an argument that is not known. */
export function withArguments(term: PortableTerm, values: readonly (PortableTerm | null)[]): PortableTerm | undefined {
  if (typeof term === "number" || term[0] === "global" || term[0] === "name") return term;
  if (term[0] === "parameter") return values[term[1]] ?? undefined;
  if (term[0] === "result" || term[0] === "unknown") return undefined;
  const left = withArguments(term[1], values);
  const right = term[0] === "operation" || term[0] === "application" ? withArguments(term[2], values) : 0;
  if (left === undefined || right === undefined) return undefined;
  const operands = term[0] === "operation" || term[0] === "application" ? [left, right] : [left];
  return Object.assign([], term, [term[0], ...operands]);
}
