/** Arithmetic on pointers, and their comparison. All operands have decayed. */
import { mixedPointers } from "../diagnostics/back-end.ts";
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { integer, numberOf, truth } from "../fold/constants.ts";
import type { Position } from "../lex/position.ts";
import { DIFFERENT_SPACES, typeDifference } from "../types/difference.ts";
import { showType } from "../types/print.ts";
import { type Binary, type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import { byteSize, Modifier, type Type, TypeKind, targetOf } from "../types/type.ts";
import { checkNoCast, convert, convertNull, implicitCast, Nullness, nullnessOf, unrestricted } from "./conversions.ts";
import { sizeExpression } from "./type-queries.ts";
import type { Unit } from "./unit.ts";

/** A count of elements as a count of bytes; undefined once it has been reported that the elements have no size. */
export function scaled(unit: Unit, pointer: Type, index: Expression, position: Position): Expression | undefined {
  const type = unit.types.pointerDifference;
  const element = targetOf(pointer);
  unrestricted(unit, index);
  if (element.kind === TypeKind.Function && !unit.isUncomputed) {
    unit.report(say.functionArithmetic, position);
    return undefined;
  }
  const size = sizeExpression(unit, element, position) ?? integer(position, type, 0n);
  if (size.kind === ExpressionKind.Integer && index.kind === ExpressionKind.Integer) {
    return integer(index.position, type, numberOf(index) * size.value);
  }
  const left = index.type.plain.bits === type.bits ? implicitCast(index, type) : convert(unit, index, type);
  if (size.kind === ExpressionKind.Integer && size.value === 1n) return left;
  const right = size.kind === ExpressionKind.Integer ? integer(position, type, size.value) : convert(unit, size, type);
  return { kind: ExpressionKind.Binary, position, type, operator: Operator.Multiply, left, right };
}

export function offsetPointer(
  unit: Unit,
  operator: Operator,
  left: Expression,
  index: Expression,
  position: Position,
): Expression {
  const right = scaled(unit, left.type, index, position);
  if (right === undefined) return unit.invalid(position);
  const type = left.type.plain === unit.types.nullPointer ? unit.types.voidPointer : left.type.plain;
  return { kind: ExpressionKind.Binary, position, type, operator, left, right };
}

/** How the targets differ, but for their qualifiers. */
export function targetDifference(left: Type, right: Type): string | undefined {
  const ignored = Modifier.AccessQualifiers | Modifier.OfFunctionType;
  return typeDifference(targetOf(left), targetOf(right), ignored, ignored);
}

export function subtractPointers(unit: Unit, left: Expression, right: Expression, position: Position): Expression {
  const difference = targetDifference(left.type, right.type);
  if (difference !== undefined)
    unit.report(say.badOperand, position, `subtraction of different types can't work (${difference})`);
  const element = targetOf(left.type);
  if (element.kind === TypeKind.Function) return unit.fail(say.functionSubtraction, position);
  const type = unit.types.pointerDifference;
  const bytes: Binary = { kind: ExpressionKind.Binary, position, type, operator: Operator.Subtract, left, right };
  const size = byteSize(element);
  const computed = size < 0 ? sizeExpression(unit, element, position) : undefined;
  if (computed !== undefined)
    return { ...bytes, operator: Operator.Divide, left: bytes, right: implicitCast(computed, type) };
  if (size <= 1) return bytes;
  if (!Number.isInteger(Math.log2(size))) {
    unit.report(say.costlySubtraction, position);
    unit.diagnostics.note(position, `    '${showType(element.plain)}' has a non-power-of-2 size: ${size}`);
  }
  return {
    kind: ExpressionKind.Binary,
    position,
    type,
    operator: Operator.Divide,
    left: bytes,
    right: integer(position, type, BigInt(size)),
  };
}

/** One operand at least is a pointer. Undefined where the other cannot be compared with one. */
export function comparePointers(
  unit: Unit,
  operator: Operator,
  left: Expression,
  right: Expression,
  position: Position,
): Expression | undefined {
  const type = unit.types.int;
  const compare = (first: Expression, second: Expression): Expression => ({
    kind: ExpressionKind.Compare,
    position,
    type,
    operator,
    left: first,
    right: second,
  });
  const isEquality = operator === Operator.Equal || operator === Operator.NotEqual;
  if (isEquality) {
    const isLeftNull = nullnessOf(unit, left) !== Nullness.NotNull;
    const isRightNull = nullnessOf(unit, right) !== Nullness.NotNull;
    if (isLeftNull && isRightNull) {
      for (const operand of [left, right]) convertNull(unit, operand, unit.types.voidPointer);
      return truth(position, type, operator === Operator.Equal);
    }
    if (isLeftNull && right.type.kind === TypeKind.Pointer) return compare(convertNull(unit, left, right.type), right);
    if (isRightNull && left.type.kind === TypeKind.Pointer) return compare(left, convertNull(unit, right, left.type));
  }
  if (left.type.kind !== TypeKind.Pointer || right.type.kind !== TypeKind.Pointer) return undefined;
  const [first, second] = [targetOf(left.type), targetOf(right.type)];
  const hasVoid = isEquality && (first.kind === TypeKind.Void || second.kind === TypeKind.Void);
  const difference = hasVoid && first.space === second.space ? undefined : targetDifference(left.type, right.type);
  if (difference === undefined && hasVoid) checkNoCast(unit, right, left.type);
  if (difference !== undefined && unit.mixesPointers) unit.report(mixedPointers, position, "comparison", difference);
  if (difference === undefined || unit.mixesPointers) return compare(left, right);
  unit.report(difference === DIFFERENT_SPACES ? say.comparedSpaces : say.badComparison, position, difference);
  unit.noteType(position, "", left.type.plain);
  unit.noteType(position, "", right.type.plain);
  return unit.invalid(position);
}
