/** Whether a value may be assigned, passed, returned or used to initialise something of a given type. */

import type { DiagnosticKind } from "../diagnostics/diagnostic.ts";
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import {
  DIFFERENT_BASE_TYPES,
  DIFFERENT_MODIFIERS,
  DIFFERENT_SIGNEDNESS,
  DIFFERENT_SPACES,
  typeDifference,
} from "../types/difference.ts";
import { CastKind, type Expression, ExpressionKind } from "../types/tree.ts";
import {
  completed,
  isArithmetic,
  isRecord,
  isRestricted,
  Modifier,
  Trait,
  type Type,
  TypeKind,
  targetOf,
  valueType,
} from "../types/type.ts";
import {
  checkNoCast,
  convert,
  convertNull,
  implicitCast,
  Nullness,
  nullnessOf,
  suitsRestricted,
  unrestricted,
} from "./conversions.ts";
import { inspectTarget } from "./records.ts";
import { withTypeOfUse } from "./target-builtins.ts";
import type { Unit } from "./unit.ts";
import { asVector, isExtendedVector, isVector } from "./vectors.ts";

export function targetQualifiers(pointer: Type): Modifier {
  return targetOf(pointer).modifiers & Modifier.AccessQualifiers;
}

/** `value` has decayed. `where` completes "incorrect type in"; a number is that of an argument. */
export function assignable(
  unit: Unit,
  value: Expression,
  type: Type,
  where: string | number,
  position = value.position,
): Expression {
  if (value.kind === ExpressionKind.Invalid || type.kind === TypeKind.Bad) return value;
  if (value.type.plain === unit.types.undecided) return withTypeOfUse(unit, value, type.plain);
  if (isVector(type) && (isVector(value.type) || isExtendedVector(type))) {
    const vector = asVector(unit, value, type.plain);
    if (vector !== undefined) return vector;
  }
  if (type.kind === TypeKind.Pointer && nullnessOf(unit, value) !== Nullness.NotNull)
    return convertNull(unit, value, type);
  inspectTarget(unit, type);
  inspectTarget(unit, value.type);
  const difference = assignmentDifference(unit, value, type);
  if (difference !== undefined) {
    if (typeof where === "number" && suitsTransparentUnion(unit, value, type)) {
      const isPointerFirst = completed(type).members?.[0].type.kind === TypeKind.Pointer;
      const isPlainZero = isPointerFirst && nullnessOf(unit, value) === Nullness.Integer;
      return isPlainZero ? convertNull(unit, value, unit.types.voidPointer) : value;
    }
    unit.report(kindOf(difference), position, typeof where === "number" ? `argument ${where}` : where, difference);
    unit.noteType(position, "expected ", type);
    unit.noteType(position, "got ", value.type);
    if (isRecord(type) || isRecord(value.type) || value.type.kind === TypeKind.Void) {
      checkNoCast(unit, value, type);
      return unit.invalid(position);
    }
  } else if (pointsToSame(unit, value.type, type)) {
    return implicitCast(value, type);
  }
  return convert(unit, value, type);
}

/** Whether two pointers that may be assigned to each other also have the same target, so that nothing is converted. */
function pointsToSame(unit: Unit, first: Type, second: Type): boolean {
  if (first.kind !== TypeKind.Pointer || second.kind !== TypeKind.Pointer) return false;
  return !mayBeMixed(unit, targetOf(first), targetOf(second));
}

/** As `assignable`, for a parameter, which `force` lets take anything. */
export function passable(unit: Unit, value: Expression, parameter: Type, ordinal: number): Expression {
  if (!(parameter.modifiers & Modifier.Force)) return assignable(unit, value, parameter, ordinal);
  return { kind: ExpressionKind.Cast, position: value.position, type: parameter, how: CastKind.Forced, operand: value };
}

function kindOf(difference: string): DiagnosticKind<[string, string]> {
  if (difference.startsWith("incompatible argument")) return say.differentArgument;
  const kinds: Record<string, DiagnosticKind<[string, string]>> = {
    [DIFFERENT_BASE_TYPES]: say.differentBaseTypes,
    [DIFFERENT_SPACES]: say.differentSpaces,
    [DIFFERENT_MODIFIERS]: say.differentModifiers,
    [DIFFERENT_SIGNEDNESS]: say.differentSignedness,
  };
  return kinds[difference] ?? say.differentTypes;
}

function suitsTransparentUnion(unit: Unit, value: Expression, type: Type): boolean {
  if (!(type.plain.traits & Trait.Transparent)) return false;
  const isNull = nullnessOf(unit, value) !== Nullness.NotNull;
  return (completed(type).members ?? []).some(
    (member) =>
      (isNull && member.type.kind === TypeKind.Pointer) || assignmentDifference(unit, value, member.type) === undefined,
  );
}

function assignmentDifference(unit: Unit, value: Expression, type: Type): string | undefined {
  const target = valueType(type);
  const source = valueType(value.type);
  if (target === source) return undefined;
  if (target.kind === TypeKind.Bool && (isArithmetic(source) || source.kind === TypeKind.Pointer)) {
    if (source.kind === TypeKind.Fouled) unrestricted(unit, value);
    return undefined;
  }
  if (isArithmetic(target) && isArithmetic(source)) {
    if (!isRestricted(target)) return isRestricted(source) ? DIFFERENT_BASE_TYPES : undefined;
    const isFouledTarget = source.kind === TypeKind.Fouled && source.target === target;
    return isFouledTarget || suitsRestricted(value) ? undefined : DIFFERENT_BASE_TYPES;
  }
  if (target.kind === TypeKind.Pointer && source.kind === TypeKind.Pointer)
    return pointerDifference(unit, targetOf(target), targetOf(source));
  return isArithmetic(target) || target.kind === TypeKind.Pointer || isVector(target)
    ? DIFFERENT_BASE_TYPES
    : "invalid types";
}

function pointerDifference(unit: Unit, target: Type, source: Type): string | undefined {
  if (target.kind === TypeKind.Bad || source.kind === TypeKind.Bad) return undefined;
  if (mayBeMixed(unit, target, source)) {
    if (target.space !== source.space) return DIFFERENT_SPACES;
    // A function cannot be written, so a pointer to constant void may become a pointer to one.
    const allowed = target.modifiers | (target.kind === TypeKind.Function ? Modifier.Const : Modifier.None);
    return source.modifiers & ~allowed & Modifier.AccessQualifiers ? DIFFERENT_MODIFIERS : undefined;
  }
  const gained = target.modifiers & Modifier.AccessQualifiers;
  return typeDifference(target, source, source.modifiers & Modifier.OfFunctionType, gained);
}

/** Whether pointers to two different types suit each other: one is void, or both are integers of one size. */
function mayBeMixed(unit: Unit, target: Type, source: Type): boolean {
  if ((target.kind === TypeKind.Void) !== (source.kind === TypeKind.Void)) return true;
  const [first, second] = [valueType(target), valueType(source)];
  if (first.kind !== TypeKind.Integer || second.kind !== TypeKind.Integer) return false;
  if (target.plain === source.plain || first.rank !== second.rank) return false;
  // The three character types are mixed too freely for a warning to be of use.
  return first.signed === second.signed || first.bits === 8 || !unit.options.warnings.has("typesign");
}
