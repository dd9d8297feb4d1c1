/** The conversions that C makes without a cast, and what `bitwise` and `nocast` forbid of them. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type { Position } from "../lex/position.ts";
import { isBitPrecise } from "../types/builtin-types.ts";
import { showType } from "../types/print.ts";
import { CastKind, type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import {
  elementOf,
  isInteger,
  isRestricted,
  Modifier,
  realPartOf,
  type Type,
  TypeKind,
  targetOf,
  valueType,
} from "../types/type.ts";
import { isConverted, isZero } from "./byte-order.ts";
import { temporary } from "./casts.ts";
import { isZeroConstant } from "./constants.ts";
import { retyped, takeAddress } from "./places.ts";
import { blameProbe } from "./probes.ts";
import type { Unit } from "./unit.ts";

/** An array gives the address of its first element, and a function its own. */
export function decay(unit: Unit, expression: Expression): Expression {
  const { type } = expression;
  if (type.kind !== TypeKind.Array && type.kind !== TypeKind.Function) return expression;
  const pointer = unit.types.pointerTo(type.kind === TypeKind.Array ? elementOf(type) : type);
  if (expression.kind === ExpressionKind.Cast)
    return unit.fail(say.badOperand, expression.position, "strange non-value function or array");
  // An array in a struct that a call has returned.
  if (expression.kind === ExpressionKind.Slice) return retyped(temporary(unit, expression).address, pointer);
  if (expression.kind !== ExpressionKind.Dereference) return implicitCast(expression, pointer);
  takeAddress(unit, expression.address, expression.position);
  const { address } = expression;
  return type.kind === TypeKind.Function && address.kind !== ExpressionKind.Address
    ? address
    : retyped(address, pointer);
}

/** With no check of what the conversion loses. */
export function implicitCast(operand: Expression, type: Type): Expression {
  if (operand.type.plain === type.plain) return operand;
  return { kind: ExpressionKind.Cast, position: operand.position, type, how: CastKind.Implicit, operand };
}

export function convert(unit: Unit, operand: Expression, type: Type): Expression {
  const { position, type: source } = operand;
  if (source.kind === TypeKind.Enum) checkEnums(unit, position, source, type);
  if (source.kind === TypeKind.Bad) return operand;
  checkNoCast(unit, operand, type);
  if (
    operand.kind === ExpressionKind.Unary &&
    operand.operator === Operator.Complement &&
    operand.operand.kind === ExpressionKind.Cast
  ) {
    // `~` of a narrow value, stored back as narrow, drops only bits that the promotion added.
    const narrow = operand.operand.operand;
    const isNarrowing = operand.operand.how === CastKind.Implicit && type.plain.bits < source.plain.bits;
    if (
      isNarrowing &&
      isInteger(type) &&
      isInteger(narrow.type) &&
      type.plain.bits <= narrow.type.plain.bits &&
      valueType(type).kind !== TypeKind.Bool
    ) {
      return { ...operand, type, operand: convert(unit, narrow, type) };
    }
  }
  return implicitCast(operand, type);
}

function checkEnums(unit: Unit, position: Position, first: Type, second: Type): void {
  if (first.kind !== TypeKind.Enum || second.kind !== TypeKind.Enum || first.plain === second.plain) return;
  unit.report(say.mixedEnums, position);
  unit.noteType(position, "", first.plain);
  unit.noteType(position, "", second.plain);
}

/** A pointer to what is `nocast` counts too. */
function isNoCast(type: Type): boolean {
  const ofTarget = type.kind === TypeKind.Pointer ? targetOf(type).modifiers : Modifier.None;
  return ((type.modifiers | ofTarget) & Modifier.NoCast) !== 0;
}

export function checkNoCast(unit: Unit, { type: source, position }: Expression, type: Type): void {
  const isFrom = isNoCast(source);
  const isTo = isNoCast(type);
  if ((!isFrom && !isTo) || source.plain === unit.types.nullPointer) return;
  const changed =
    (source.modifiers ^ type.modifiers) & (Modifier.Volatile | Modifier.Atomic | Modifier.NoDeref | Modifier.Safe);
  if (source.plain === type.plain && source.space === type.space && changed === 0) return;
  unit.report(say.noCast, position, isFrom && isTo ? "to/from" : isFrom ? "from" : "to");
}

/** The integer promotions, of a type that is not restricted. */
export function promoted(unit: Unit, type: Type): Type {
  const { int } = unit.types;
  const plain = valueType(type);
  if (type.kind === TypeKind.Bitfield && type.plain.bits < int.bits) return int;
  if (type.kind === TypeKind.Bitfield && type.plain.bits === int.bits && plain.bits > int.bits)
    return plain.signed ? int : unit.types.unsignedInt;
  // It is only a format for storage.
  if (plain.name === "__fp16") return unit.types.named("float");
  if (plain.kind >= TypeKind.Float || isBitPrecise(plain)) return plain;
  if (plain.rank < 0 && plain.bits === int.bits && !plain.signed) return unit.types.unsignedInt;
  return plain.rank < 0 || plain.kind === TypeKind.Enum ? int : plain;
}

/** The type beneath a restricted one, with a warning; any other type is left as it is. */
export function unrestricted(unit: Unit, { type, position }: Expression): Type {
  let plain = valueType(type);
  if (!isRestricted(plain)) return type;
  if (plain.kind === TypeKind.Fouled) plain = targetOf(plain);
  unit.report(say.degrades, position, showType(plain));
  return targetOf(plain);
}

/** Zero means the same in every byte order, and so suits any restricted type. So does the result of `htons()`. */
export function suitsRestricted(expression: Expression): boolean {
  return isZero(expression) || isConverted(expression);
}

/** What an operator may do with `bitwise` operands without the warning that they degrade to integers. */
export const enum Tolerance {
  /** Arithmetic and ordering, which depend on the byte order. */
  None,
  /** `&`, which clears the bits that `~` set above the type's width. */
  Masking,
  /** `|`, `^` and `?:`, which keep those bits. */
  Keeping,
  /** `==` and `!=`, which those bits would spoil. */
  Equality,
}

export function toleranceOf(operator: Operator): Tolerance {
  if (operator === Operator.And) return Tolerance.Masking;
  if (operator === Operator.Or || operator === Operator.Xor) return Tolerance.Keeping;
  return operator === Operator.Equal || operator === Operator.NotEqual ? Tolerance.Equality : Tolerance.None;
}

/** The restricted type of an operation that may be done without leaving it. */
export function restrictedResult(tolerance: Tolerance, left: Expression, right: Expression): Type | undefined {
  const first = valueType(left.type);
  const second = valueType(right.type);
  const clean = (type: Type): Type => (type.kind === TypeKind.Fouled ? targetOf(type) : type);
  let type: Type | undefined;
  if (!isRestricted(first)) type = suitsRestricted(left) ? second : undefined;
  else if (!isRestricted(second)) type = suitsRestricted(right) ? first : undefined;
  else if (clean(first) === clean(second)) type = first.kind === TypeKind.Fouled ? first : second;
  if (type === undefined || tolerance === Tolerance.None) return undefined;
  const fouledCount = Number(first.kind === TypeKind.Fouled) + Number(second.kind === TypeKind.Fouled);
  if (tolerance === Tolerance.Equality && fouledCount === 2) return undefined;
  return tolerance === Tolerance.Masking && fouledCount === 1 ? clean(type) : type;
}

/** The usual arithmetic conversions. */
export function commonType(unit: Unit, tolerance: Tolerance, left: Expression, right: Expression): Type {
  checkEnums(unit, right.position, left.type, right.type);
  if (isRestricted(valueType(left.type)) || isRestricted(valueType(right.type))) {
    const type = restrictedResult(tolerance, left, right);
    if (type !== undefined) return type;
  }
  const reported = unit.diagnostics.items.length;
  const first = promoted(unit, unrestricted(unit, left));
  const second = promoted(unit, unrestricted(unit, right));
  blameProbe(unit, left, reported);
  if (first.kind !== TypeKind.Complex && second.kind !== TypeKind.Complex) return commonRealType(unit, first, second);
  return unit.types.complexOf(commonRealType(unit, realPartOf(first), realPartOf(second)));
}

function commonRealType(unit: Unit, first: Type, second: Type): Type {
  if (first === second) return first;
  if (first.kind !== second.kind) return first.kind === TypeKind.Float ? first : second;
  if (first === unit.types.undecided || second === unit.types.undecided) return unit.types.undecided;
  if (first.signed === second.signed) return second.rank > first.rank ? second : first;
  const [signed, unsigned] = first.signed ? [first, second] : [second, first];
  if (unsigned.rank >= signed.rank) return unsigned;
  return signed.bits > unsigned.bits ? signed : unit.types.integer(signed.rank, false);
}

export const enum Nullness {
  NotNull,
  /** Such as `(void *)0`. */
  Pointer,
  /** A plain `0`. */
  Integer,
}

export function nullnessOf(unit: Unit, expression: Expression): Nullness {
  if (expression.type.plain === unit.types.nullPointer) return Nullness.Pointer;
  return expression.type.kind !== TypeKind.Pointer && isZeroConstant(unit, expression)
    ? Nullness.Integer
    : Nullness.NotNull;
}

/** Gives a null pointer constant a pointer's type. */
export function convertNull(unit: Unit, expression: Expression, type: Type): Expression {
  if (expression.type.kind !== TypeKind.Pointer) unit.report(say.plainIntegerAsNull, expression.position);
  checkNoCast(unit, expression, type);
  return { kind: ExpressionKind.Integer, position: expression.position, type, value: 0n };
}
