/** Walks the members and elements of an object in the order that an initializer fills them. */
import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import type { Position } from "../lex/position.ts";
import type * as syntax from "../parse/syntax.ts";
import { findMember } from "../types/layout.ts";
import { bitSize, byteSize, completed, isRecord, type Type, TypeKind, targetOf } from "../types/type.ts";
import { constantNumber } from "./constants.ts";
import type { Unit } from "./unit.ts";

/** One step of a path from a whole variable down to a member or an element. */
export interface Subobject {
  readonly type: Type;
  /** In bytes from the start of the variable. */
  readonly offset: number;
  /** Among the members or elements of the one before it in the path. */
  readonly index: number;
  /** Above 1 for a range of elements. */
  readonly count: number;
}

export function isAggregate(type: Type): boolean {
  return type.kind === TypeKind.Array || type.kind === TypeKind.Vector || isRecord(type);
}

/** The first from `index` on that takes a value. */
function childOf(parent: Subobject, index: number, count = 1): Subobject | undefined {
  const plain = completed(parent.type);
  if (plain.kind === TypeKind.Array || plain.kind === TypeKind.Vector) {
    if (plain.length >= 0 && index + count > plain.length) return undefined;
    const type = targetOf(plain);
    return { type, offset: parent.offset + index * byteSize(type), index, count };
  }
  const member = plain.members?.[index];
  if (member === undefined) return undefined;
  if (member.name === "" && !isRecord(member.type)) return childOf(parent, index + 1);
  return { type: member.type, offset: parent.offset + member.offset, index, count };
}

/** Extends the path to the first thing within its end. */
export function descend(path: Subobject[]): boolean {
  const child = childOf(path[path.length - 1], 0);
  if (child !== undefined) path.push(child);
  return child !== undefined;
}

/** Moves the path on to the next subobject, leaving those that are full. */
export function advance(path: Subobject[]): boolean {
  while (path.length > 1) {
    const { index, count } = path.pop() as Subobject;
    const parent = path[path.length - 1];
    const next = parent.type.kind === TypeKind.Union ? undefined : childOf(parent, index + count);
    if (next !== undefined) {
      path.push(next);
      return true;
    }
  }
  return false;
}

/** The first and last index of each designator that names elements by valid constants. */
export type IndexRanges = ReadonlyMap<syntax.Designator, readonly [number, number]>;

export function indexRanges(unit: Unit, braces: syntax.Braces): IndexRanges {
  const ranges = new Map<syntax.Designator, readonly [number, number]>();
  for (const designators of braces.designators?.values() ?? []) {
    for (const designator of designators) {
      const { first, last, position } = designator;
      const from = first && constantNumber(unit, first);
      const to = last === undefined ? from : constantNumber(unit, last);
      if (from === undefined || to === undefined) continue;
      if (to >= from) ranges.set(designator, [from, to]);
      else unit.report(say.doubtfulInitializer, position, "nonsense array initializer index range");
    }
  }
  return ranges;
}

/** Undefined once a fault has been reported. */
export function designate(
  unit: Unit,
  whole: Subobject,
  designators: readonly syntax.Designator[],
  ranges: IndexRanges,
): Subobject[] | undefined {
  const path = [whole];
  for (const designator of designators) {
    const range = ranges.get(designator);
    if (range === undefined && designator.first !== undefined) return undefined;
    const fault = range === undefined ? designateMember(unit, path, designator) : designateElements(path, ...range);
    if (fault === undefined) continue;
    unit.report(say.badInitializer, designator.position, `${fault} initializer`);
    return undefined;
  }
  return path;
}

function designateMember(unit: Unit, path: Subobject[], { name }: syntax.Designator): string | undefined {
  const { type } = path[path.length - 1];
  if (!isRecord(type)) return "field name not in struct or union";
  const found = findMember(completed(type), unit.text(name));
  if (found === undefined) return "unknown field name in";
  for (const index of found.path) path.push(childOf(path[path.length - 1], index) as Subobject);
  return undefined;
}

function designateElements(path: Subobject[], from: number, to: number): string | undefined {
  const parent = path[path.length - 1];
  if (parent.type.kind !== TypeKind.Array) return "array index in non-array";
  const child = from < 0 ? undefined : childOf(parent, from, to - from + 1);
  if (child === undefined) return "index out of bounds in";
  path.push(child);
  return undefined;
}

/** What one value within a pair of braces initialises. */
export interface Span {
  readonly path: readonly Subobject[];
  readonly position: Position;
}

/** The first pair of values that initialise the same thing, or all such pairs on request. `length` is an array's. */
export function findOverlaps(unit: Unit, spans: readonly Span[], length: number): [Position, Position][] {
  const { warnings } = unit.options;
  const extents = spans
    .map(({ path, position }) => {
      const { type, offset, count } = path[path.length - 1];
      const start = offset * 8 + type.plain.bitOffset;
      const isWholeRange = path[1].count > 1 && path[1].count === length;
      return { start, end: start + bitSize(type) * count, size: bitSize(type), position, isWholeRange };
    })
    // `[0 ... N - 1] = x` at the start is a default, which is there to be overridden.
    .filter(({ size, isWholeRange }, index) => size !== 0 && !(index === 0 && isWholeRange))
    .sort((first, second) => first.start - second.start);
  const overlaps: [Position, Position][] = [];
  let furthest = extents[0];
  for (const extent of extents.slice(1)) {
    if (extent.start >= furthest.end) {
      furthest = extent;
      continue;
    }
    overlaps.push([furthest.position, extent.position]);
    if (!warnings.has("override-init-all")) break;
    if (extent.end > furthest.end) furthest = extent;
  }
  return overlaps;
}
