/**
 * Initializers. Within each pair of braces a path of subobjects leads from the whole to the one that is next;
 * a designator sets the path, and a value without braces of its own extends it to the first scalar.
 */

import { declarationDiagnostics as say } from "../diagnostics/declarations.ts";
import { expressionDiagnostics } from "../diagnostics/expressions.ts";
import { integer } from "../fold/constants.ts";
import type { Position } from "../lex/position.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { showType } from "../types/print.ts";
import { type AggregateEntry, type Expression, ExpressionKind, type Variable } from "../types/tree.ts";
import {
  bitSize,
  byteSize,
  completed,
  isInteger,
  isRecord,
  Modifier,
  restyled,
  Trait,
  type Type,
  TypeKind,
  targetOf,
} from "../types/type.ts";
import { arrayOf, lacksLength } from "./arrays.ts";
import { assignable } from "./assignable.ts";
import { complexFromParts } from "./complex.ts";
import { Constancy, constancyOf } from "./constants.ts";
import { evaluateString, evaluateValue } from "./expressions.ts";
import { shortened } from "./long-constants.ts";
import { objectAt } from "./places.ts";
import {
  advance,
  descend,
  designate,
  findOverlaps,
  indexRanges,
  isAggregate,
  type Span,
  type Subobject,
} from "./subobjects.ts";
import type { Unit } from "./unit.ts";
import { isVector } from "./vectors.ts";

/** A range of aggregates that would make more entries than this is recorded for its first element only, unless it is compiled. */
const REPEATED_ENTRIES = 4096;

interface Initialization {
  readonly unit: Unit;
  readonly variable: Variable;
  readonly entries: AggregateEntry[];
  readonly overlaps: [Position, Position][];
  /** How far the entries so far reach, in bytes. Like `chosen`, it is used only under `--emit=llvm`. */
  end: number;
  /** For each union, by its offset, the index of the member that has been given a value. */
  chosen: Map<Type, Map<number, number>> | undefined;
}

/** Sets the variable's initializer. `view` is its type as declared here, which an array's length is added to. */
export function initialize(
  unit: Unit,
  variable: Variable,
  view: Type,
  written: syntax.Initializer,
  evaluated?: Expression,
): void {
  const work: Initialization = { unit, variable, entries: [], overlaps: [], end: 0, chosen: undefined };
  // GNU C lets a compound literal stand for its braces.
  const initializer =
    view.kind === TypeKind.Array && written.kind === Syntax.CompoundLiteral ? written.initializer : written;
  const string = stringFor(view, initializer);
  let length = -1;
  if (string !== undefined) {
    variable.initializer = stringValue(unit, view, string, view.modifiers);
    length = string.value.length + 1;
  } else if (initializer.kind === Syntax.Missing) {
    variable.initializer = unit.invalid(initializer.position);
  } else if (initializer.kind !== Syntax.Braces) {
    const value = view.kind === TypeKind.Array ? undefined : (evaluated ?? evaluateValue(unit, initializer));
    variable.initializer =
      value !== undefined && (!isRecord(view) || view.plain === value.type.plain)
        ? simpleValue(work, view, value)
        : unit.fail(say.badInitializer, positionFor(view, written), "invalid initializer");
  } else if (isAggregate(view)) {
    length = fill(work, view, 0, initializer);
    variable.initializer = {
      kind: ExpressionKind.Aggregate,
      position: initializer.position,
      type: view,
      entries: work.entries,
      overlaps: work.overlaps,
    };
  } else {
    variable.initializer = bracedScalar(work, view, initializer);
  }
  if (length < 0 || !lacksLength(view)) return;
  view.plain = arrayOf(targetOf(view), length);
  view.pointer = undefined;
}

/** Where sparse reports a value that does not suit an aggregate. */
function positionFor({ kind }: Type, { position, groupPosition }: syntax.Initializer): Position {
  return kind === TypeKind.Array ? (groupPosition ?? position) : position;
}

/** The string that initialises an array of characters, with or without braces. */
function stringFor(type: Type, initializer: syntax.Initializer): syntax.StringLiteral | undefined {
  if (type.kind !== TypeKind.Array || !isInteger(targetOf(type))) return undefined;
  const isBraced =
    initializer.kind === Syntax.Braces && initializer.values.length === 1 && initializer.designators === undefined;
  const value = isBraced ? initializer.values[0] : initializer;
  return value.kind === Syntax.String && (value.typeName === "char") === (bitSize(targetOf(type)) === 8)
    ? value
    : undefined;
}

/** `modifiers` are those of the array and of all that it lies in. */
function stringValue(unit: Unit, type: Type, string: syntax.StringLiteral, modifiers: Modifier): Expression {
  const { length } = completed(type);
  if (string.parenthesized) unit.report(say.parenthesizedString, string.position);
  if (length >= 0 && string.value.length > length) unit.report(say.longString, string.position);
  if (length >= 0 && string.value.length === length && !(modifiers & Modifier.NonString))
    unit.report(say.unterminatedString, string.position);
  return evaluateString(unit, string);
}

function simpleValue({ unit, variable }: Initialization, type: Type, value: Expression): Expression {
  const converted = assignable(unit, value, type, "initializer");
  const isStatic = variable.modifiers & (Modifier.Static | Modifier.TopLevel);
  if (isStatic && converted.type.kind !== TypeKind.Bad && constancyOf(unit, converted) === Constancy.None) {
    unit.report(say.nonConstantInitializer, value.position);
  }
  return converted;
}

/** Clang lets the parts of a complex number be given in braces. */
function isComplexPair(type: Type, { values, designators }: syntax.Braces): boolean {
  const isPair = values.length === 2 && designators === undefined && values.every(({ kind }) => kind !== Syntax.Braces);
  return isPair && type.kind === TypeKind.Complex;
}

function bracedScalar(work: Initialization, type: Type, braces: syntax.Braces): Expression {
  const { unit } = work;
  const [first, second] = braces.values;
  if (first === undefined && unit.options.standard >= 2023)
    return { kind: ExpressionKind.Aggregate, position: braces.position, type, entries: [] };
  if (isComplexPair(type, braces)) {
    const parts = braces.values.map((part) =>
      simpleValue(work, targetOf(type), evaluateValue(unit, part as syntax.Expression)),
    );
    return parts.find((part) => part.type.kind === TypeKind.Bad) ?? complexFromParts(unit, parts, braces.position);
  }
  if (first === undefined || first.kind === Syntax.Braces || second !== undefined || braces.designators !== undefined)
    return unit.fail(say.badInitializer, braces.position, "invalid initializer");
  return simpleValue(work, type, evaluateValue(unit, first));
}

/** Gives the number of elements that were reached. */
function fill(work: Initialization, type: Type, offset: number, braces: syntax.Braces): number {
  const { unit } = work;
  const whole: Subobject = { type, offset, index: 0, count: 1 };
  const spans: Span[] | undefined = braces.designators && [];
  const [first] = braces.values;
  const isZero =
    braces.values.length === 1 &&
    braces.designators === undefined &&
    first.kind === Syntax.Integer &&
    first.value === 0n &&
    !unit.options.warnings.has("universal-initializer");
  const ranges = indexRanges(unit, braces);
  const name = type.label || (type === work.variable.type ? "" : type.plain.name);
  let path = [whole];
  let length = 0;
  let isPastDeepDesignator = false;
  let isFull = false;
  braces.values.forEach((value, index) => {
    const designators = braces.designators?.get(index);
    if (designators !== undefined) {
      path = designate(unit, whole, designators, ranges) ?? [];
      isPastDeepDesignator = designators.length > 1;
      isFull = false;
    } else if (path.length > 0 || isFull) {
      isFull ||= index === 0 ? !descend(path) : !advance(path);
      if (isFull) {
        reportExcess(unit, type, value.position);
        path = [];
      } else {
        if (isPastDeepDesignator) unit.report(say.pastDeepDesignator, value.position);
        if (type.plain.traits & Trait.DesignatedInit) {
          if (isZero) unit.diagnostics.withhold(say.positionalInitializer);
          else unit.report(say.positionalInitializer, value.position, name, showType(type.plain));
        }
      }
      isPastDeepDesignator = false;
    }
    if (path.length === 0) return;
    const position = designators?.[0].position ?? positionFor(path[path.length - 1].type, value);
    place(work, path, value, position, isZero);
    length = Math.max(length, path[1].index + path[1].count);
    spans?.push({ path: [...path], position: designators?.[0].position ?? value.position });
  });
  if (spans !== undefined) work.overlaps.push(...findOverlaps(unit, spans, Math.max(length, completed(type).length)));
  return length;
}

function reportExcess(unit: Unit, { kind }: Type, position: Position): void {
  const what = kind === TypeKind.Array ? "array" : kind === TypeKind.Vector ? "vector" : "struct or union";
  unit.report(say.doubtfulInitializer, position, `excessive elements in ${what} initializer`);
}

/** Puts a value at the end of the path, or within what is there. `position` is that of its designator, if it has one. */
function place(
  work: Initialization,
  path: Subobject[],
  initializer: syntax.Initializer,
  position: Position,
  isZero: boolean,
): void {
  const { unit, entries } = work;
  const start = entries.length;
  let evaluated: Expression | undefined;
  for (;;) {
    const { type, offset } = path[path.length - 1];
    const string = stringFor(type, initializer);
    if (unit.compiles) clearReplaced(work, path, string !== undefined || initializer.kind === Syntax.Braces, position);
    let value: Expression;
    if (string !== undefined) {
      value = stringValue(
        unit,
        type,
        string,
        path.reduce((all, step) => all | step.type.modifiers, work.variable.modifiers),
      );
    } else if (initializer.kind === Syntax.Braces) {
      if (isAggregate(type)) {
        fill(work, type, offset, initializer);
        break;
      }
      if (initializer.values.length !== 1 && !isComplexPair(type, initializer)) {
        if (initializer.values.length > 1) unit.report(say.doubtfulInitializer, position, "bogus scalar initializer");
        break;
      }
      if (initializer.values.length === 1) unit.report(say.extraBraces, initializer.position);
      value = bracedScalar(work, type, initializer);
    } else {
      evaluated ??= evaluateValue(unit, initializer);
      if (evaluated.type.kind === TypeKind.Bad) break;
      const isWhole = isVector(type)
        ? isVector(evaluated.type) || evaluated.type.plain === unit.types.undecided
        : isRecord(type) && type.plain === evaluated.type.plain;
      if (isAggregate(type) && !isWhole) {
        if (!descend(path)) {
          if (!isZero) reportExcess(unit, type, position);
          break;
        }
        if (isZero) unit.diagnostics.withhold(say.missingBraces);
        else unit.report(say.missingBraces, position);
        continue;
      }
      const isNull = isZero && type.kind === TypeKind.Pointer;
      if (isNull) unit.diagnostics.withhold(expressionDiagnostics.plainIntegerAsNull);
      value = isNull ? integer(evaluated.position, type, 0n) : shortened(unit, simpleValue(work, type, evaluated));
    }
    entries.push({
      offset,
      type: restyled(type, type.modifiers & ~Modifier.NoDeref, type.space, type.label),
      value,
      count: 1,
    });
    if (unit.compiles) work.end = Math.max(work.end, offset + Math.max(byteSize(type), 1));
    break;
  }
  for (let depth = path.length - 1; depth > 0; depth--) {
    if (path[depth].count > 1) repeat(work, start, path[depth]);
  }
}

/**
 * Braces and strings replace a whole subobject, and so does another member of a union. Zeros go over what it held:
 *
 *     struct s s = { .in.a = 1, .in = { .b = 2 } };
 */
function clearReplaced(work: Initialization, path: readonly Subobject[], isWhole: boolean, position: Position): void {
  const clear = ({ type, offset }: Subobject): void => {
    const value: Expression = { kind: ExpressionKind.Integer, position, type, value: 0n };
    if (offset < work.end && isAggregate(type) && byteSize(type) > 0)
      work.entries.push({ offset, type, value, count: 1 });
  };
  path.slice(0, -1).forEach((union, depth) => {
    if (union.type.kind !== TypeKind.Union) return;
    work.chosen ??= new Map();
    const members = work.chosen.get(union.type.plain) ?? new Map<number, number>();
    const { index } = path[depth + 1];
    if ((members.get(union.offset) ?? index) !== index) clear(union);
    work.chosen.set(union.type.plain, members.set(union.offset, index));
  });
  if (isWhole) clear(path[path.length - 1]);
}

/** `[0 ... 3] = { f() }` calls `f` once, so the entries of the other elements read the value from the first. */
function readBack({ unit, variable }: Initialization, entry: AggregateEntry): AggregateEntry {
  const { offset, type, value } = entry;
  const { position } = value;
  const isConstant = value.kind === ExpressionKind.String || constancyOf(unit, value) !== Constancy.None;
  if (isConstant || variable.modifiers & (Modifier.Static | Modifier.TopLevel)) return entry;
  const base: Expression = { kind: ExpressionKind.Address, position, type: unit.types.pointerTo(type), variable };
  const distance = integer(position, unit.types.pointerDifference, BigInt(offset));
  return { ...entry, value: objectAt(type, base, distance, position) };
}

/** Repeats the entries from `start` on for each element of a range. */
function repeat(work: Initialization, start: number, { type, offset, count }: Subobject): void {
  const { unit, entries, variable } = work;
  work.end = Math.max(work.end, offset + count * byteSize(type));
  const originals = entries.slice(start);
  if (!isAggregate(type) && originals.length === 1) {
    entries[start] = { ...originals[0], count };
  } else if (originals.length * count > REPEATED_ENTRIES && !unit.compiles) {
    variable.modifiers |= Modifier.Assigned;
  } else {
    const copies = unit.compiles ? originals.map((entry) => readBack(work, entry)) : originals;
    for (let index = 1; index < count; index++) {
      entries.push(...copies.map((entry) => ({ ...entry, offset: entry.offset + index * byteSize(type) })));
    }
  }
}
