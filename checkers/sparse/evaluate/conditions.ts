/** Values that are tested for truth, and the conditional operator. */
import { mixedPointers } from "../diagnostics/back-end.ts";
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type { Position } from "../lex/position.ts";
import { Punctuator } from "../lex/token.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { DIFFERENT_BASE_TYPES, DIFFERENT_SPACES } from "../types/difference.ts";
import { type Expression, ExpressionKind } from "../types/tree.ts";
import { isArithmetic, isScalar, Modifier, restyled, type Type, TypeKind, targetOf, valueType } from "../types/type.ts";
import { targetQualifiers } from "./assignable.ts";
import { peekConstant } from "./constants.ts";
import { commonType, convert, convertNull, decay, Nullness, nullnessOf, Tolerance } from "./conversions.ts";
import { evaluateExpression, evaluateValue } from "./expressions.ts";
import { targetDifference } from "./pointers.ts";
import type { Unit } from "./unit.ts";
import { areInterchangeable, isExtendedVector, isVector, selectLanes } from "./vectors.ts";

/** Of an `if` or `?:`, where `=` is likely a slip for `==`. */
function evaluateTested(unit: Unit, condition: syntax.Expression): Expression {
  const isAssignment =
    condition.kind === Syntax.Assignment && condition.operator === Punctuator.Assign && !condition.parenthesized;
  if (isAssignment) unit.report(say.assignmentInCondition, condition.position);
  return evaluateExpression(unit, condition);
}

export function evaluateCondition(unit: Unit, condition: syntax.Expression): Expression {
  return asCondition(unit, evaluateTested(unit, condition));
}

/** `value` has not decayed. */
export function asCondition(unit: Unit, value: Expression): Expression {
  const { type, position } = value;
  if (type.kind === TypeKind.Bad) return value;
  if (type.modifiers & Modifier.Safe) unit.report(say.testsSafe, position);
  // A weak symbol that nothing defines has a null address.
  if ((type.kind === TypeKind.Function || type.kind === TypeKind.Array) && !(type.modifiers & Modifier.Weak)) {
    unit.report(say.addressIsTrue, position, type.kind === TypeKind.Array ? "an array" : "a function");
  }
  if (isScalar(type)) return decay(unit, value);
  unit.report(say.badOperand, position, "non-scalar type in conditional:");
  unit.noteType(position, "", type);
  return unit.invalid(position);
}

export function evaluateConditional(unit: Unit, expression: syntax.Conditional): Expression {
  const { position } = expression;
  const tested = evaluateTested(unit, expression.condition);
  const condition = isExtendedVector(tested.type) ? tested : asCondition(unit, tested);
  const second = evaluateValue(unit, expression.whenFalse);
  const first = expression.whenTrue === undefined ? condition : evaluateValue(unit, expression.whenTrue);
  if ([condition, first, second].some(({ type }) => type.kind === TypeKind.Bad)) return unit.invalid(position);
  if (isVector(condition.type)) return selectLanes(unit, condition, [first, second], position);
  let type = isVoidChoice(unit, condition, [first, second]) ? unit.types.void : resultType(unit, first, second);
  if (
    typeof type === "string" &&
    unit.mixesPointers &&
    [first, second].every((arm) => arm.type.kind === TypeKind.Pointer)
  ) {
    unit.report(mixedPointers, position, "conditional", type);
    type = unit.types.voidPointer;
  }
  if (typeof type === "string") return mismatch(unit, type, condition, first, second, position);
  const converted = (arm: Expression): Expression =>
    type.kind === TypeKind.Pointer && nullnessOf(unit, arm) !== Nullness.NotNull
      ? convertNull(unit, arm, type)
      : convert(unit, arm, type);
  const chosen = converted(first);
  const isShort = expression.whenTrue === undefined;
  return {
    kind: ExpressionKind.Conditional,
    position,
    type,
    condition: isShort ? chosen : condition,
    whenTrue: isShort ? undefined : chosen,
    whenFalse: converted(second),
    eager: false,
  };
}

/**
 * GCC lets any arm go with a void one. That is a slip unless the arm is there for what it does, or is a `0` that stands
 * for doing nothing. sparse's suite wants the latter reported under a constant condition.
 */
function isVoidChoice(unit: Unit, condition: Expression, arms: readonly Expression[]): boolean {
  const isDiscardable = (arm: Expression): boolean =>
    arm.type.kind === TypeKind.Void ||
    arm.kind === ExpressionKind.Statements ||
    arm.kind === ExpressionKind.Call ||
    (condition.kind !== ExpressionKind.Integer && nullnessOf(unit, arm) === Nullness.Integer);
  return arms.some(({ type }) => type.kind === TypeKind.Void) && arms.every(isDiscardable);
}

/** The type, or how the arms differ. */
function resultType(unit: Unit, first: Expression, second: Expression): Type | string {
  const { type: left } = first;
  const { type: right } = second;
  if (isArithmetic(left) && isArithmetic(right)) return commonType(unit, Tolerance.Keeping, first, second);

  if (areInterchangeable(left, right)) return left.plain;
  if (left.kind !== TypeKind.Pointer && right.kind !== TypeKind.Pointer)
    return left.plain === right.plain ? left.plain : DIFFERENT_BASE_TYPES;
  const isFirstNull = nullnessOf(unit, first) !== Nullness.NotNull;
  const isSecondNull = nullnessOf(unit, second) !== Nullness.NotNull;
  if (isFirstNull && isSecondNull) return unit.types.voidPointer;
  if (isFirstNull && right.kind === TypeKind.Pointer) return right.plain;
  if (isSecondNull && left.kind === TypeKind.Pointer) return left.plain;
  if (left.kind !== right.kind) return "different types";
  if (targetOf(left).space !== targetOf(right).space) return DIFFERENT_SPACES;
  const toVoid = [left, right].find((pointer) => targetOf(pointer).kind === TypeKind.Void);
  const difference = toVoid === undefined ? targetDifference(left, right) : undefined;
  if (difference !== undefined) return difference;
  const pointer = (toVoid ?? left).plain;
  const target = targetOf(pointer);
  const modifiers = target.modifiers | targetQualifiers(left) | targetQualifiers(right);
  return modifiers === target.modifiers
    ? pointer
    : unit.types.declaredPointer(restyled(target, modifiers, target.space));
}

function mismatch(
  unit: Unit,
  difference: string,
  condition: Expression,
  first: Expression,
  second: Expression,
  position: Position,
): Expression {
  unit.report(say.badConditional, position, difference);
  unit.noteType(position, "", valueType(first.type));
  unit.noteType(position, "", valueType(second.type));
  const known = peekConstant(unit, condition);
  return known === undefined ? unit.invalid(position) : known.value === 0n ? second : first;
}
