/** Operators on vectors, which work lane by lane. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { integer } from "../fold/constants.ts";
import type { Position } from "../lex/position.ts";
import { showType } from "../types/print.ts";
import { CastKind, Composing, type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import { byteSize, isArithmetic, isInteger, Trait, type Type, TypeKind, targetOf } from "../types/type.ts";
import { needsIntegers } from "./binary.ts";
import { temporary } from "./casts.ts";
import { convert } from "./conversions.ts";
import { placeWithin, takeAddress } from "./places.ts";
import { scaled } from "./pointers.ts";
import { withTypeOfUse } from "./target-builtins.ts";
import type { Unit } from "./unit.ts";

export function isVector(type: Type): boolean {
  return type.kind === TypeKind.Vector;
}

/** Declared with Clang's `ext_vector_type`, which allows more than `vector_size` does. */
export function isExtendedVector(type: Type): boolean {
  return isVector(type) && (type.plain.traits & Trait.ExtendedVector) !== 0;
}

export function hasIntegerLanes(type: Type): boolean {
  return isVector(type) && isInteger(targetOf(type));
}

/** Whether one serves for the other without a cast. Clang lets any two integer vectors of one size do so. */
export function areInterchangeable(left: Type, right: Type): boolean {
  if (!isVector(left) || !isVector(right) || byteSize(left) !== byteSize(right)) return false;
  return targetOf(left).format === targetOf(right).format;
}

export function composition(position: Position, type: Type, how: Composing, operands: Expression[]): Expression {
  return { kind: ExpressionKind.Composition, position, type, how, operands };
}

/** An operand as a vector of `type`; a scalar fills every lane. Undefined where it cannot be one. */
export function asVector(unit: Unit, operand: Expression, type: Type): Expression | undefined {
  const value = withTypeOfUse(unit, operand, type);
  if (isVector(value.type)) return areInterchangeable(value.type, type) ? convert(unit, value, type) : undefined;
  const fits = isInteger(value.type) || (value.type.kind === TypeKind.Float && !hasIntegerLanes(type));
  return fits ? splat(unit, value, type) : undefined;
}

function splat(unit: Unit, scalar: Expression, type: Type): Expression {
  return composition(scalar.position, type, Composing.Splat, [convert(unit, scalar, targetOf(type))]);
}

/** One operand at least is a vector. Undefined where they do not suit the operator or each other. */
export function vectorOperation(
  unit: Unit,
  operator: Operator,
  first: Expression,
  second: Expression,
  position: Position,
): Expression | undefined {
  const type = (isVector(first.type) ? first : second).type.plain;
  const [left, right] = [asVector(unit, first, type), asVector(unit, second, type)];
  if (left === undefined || right === undefined || (needsIntegers(operator) && !hasIntegerLanes(type)))
    return undefined;
  if (operator < Operator.Equal) return { kind: ExpressionKind.Binary, position, type, operator, left, right };
  if (operator >= Operator.LogicalAnd) {
    const [one, other] = [left, right].map((operand) => comparedWithZero(unit, Operator.NotEqual, operand));
    return vectorOperation(unit, operator === Operator.LogicalAnd ? Operator.And : Operator.Or, one, other, position);
  }
  const lane = unit.types.integerOfWidth(targetOf(type).bits, true);
  const mask = unit.types.vectorOf(lane, type.length, isExtendedVector(type));
  return { kind: ExpressionKind.Compare, position, type: mask, operator, left, right };
}

export function comparedWithZero(unit: Unit, operator: Operator, vector: Expression): Expression {
  const { position } = vector;
  return vectorOperation(unit, operator, vector, integer(position, unit.types.int, 0n), position) as Expression;
}

/** `mask ? first : second`. */
export function selectLanes(unit: Unit, mask: Expression, arms: readonly Expression[], position: Position): Expression {
  const type = (arms.find((arm) => isVector(arm.type)) ?? mask).type.plain;
  const [first, second] = arms.map((arm) => asVector(unit, arm, type));
  if (first === undefined || second === undefined || type.length !== mask.type.plain.length)
    return unit.fail(say.badOperand, position, "the vectors of a conditional expression do not match");
  return composition(position, type, Composing.Select, [mask, first, second]);
}

/** `vector[index]`. */
export function laneOf(unit: Unit, vector: Expression, index: Expression, position: Position): Expression {
  if (index.type.kind === TypeKind.Bad) return index;
  if (!isInteger(index.type)) return unit.fail(say.badOperand, position, "non-integer index");
  const object = vector.kind === ExpressionKind.Dereference ? vector : temporary(unit, vector);
  takeAddress(unit, object.address, position);
  const offset = scaled(unit, unit.types.pointerTo(targetOf(vector.type)), index, position) as Expression;
  return placeWithin(unit, object, offset, position);
}

/** To or from a vector. It keeps the bits, and so needs a vector or an integer of the same size. */
export function vectorCast(unit: Unit, type: Type, operand: Expression, position: Position): Expression {
  const source = operand.type;
  if (isExtendedVector(type) && isArithmetic(source)) return splat(unit, operand, type);
  if (byteSize(type) === byteSize(source) && [type, source].every((side) => isVector(side) || isInteger(side)))
    return { kind: ExpressionKind.Cast, position, type, how: CastKind.Explicit, operand };
  return unit.fail(say.badOperand, position, `cannot convert ${showType(source.plain)} to ${showType(type.plain)}`);
}
