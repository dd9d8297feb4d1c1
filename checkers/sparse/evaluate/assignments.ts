/** Assignment, compound assignment, `++` and `--`. */
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { integer } from "../fold/constants.ts";
import { withoutProvenance } from "../lex/provenance.ts";
import { Punctuator } from "../lex/token.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { showType } from "../types/print.ts";
import { type Dereference, type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import {
  byteSize,
  isArithmetic,
  isIncomplete,
  isInteger,
  isRestricted,
  TypeKind,
  targetOf,
  unqualified,
  valueType,
} from "../types/type.ts";
import { assignable } from "./assignable.ts";
import { binaryOperation, isShift, needsIntegers, OPERATORS } from "./binary.ts";
import {
  commonType,
  convert,
  decay,
  implicitCast,
  promoted,
  suitsRestricted,
  Tolerance,
  toleranceOf,
  unrestricted,
} from "./conversions.ts";
import { evaluateExpression } from "./expressions.ts";
import { markAssigned } from "./places.ts";
import { scaled } from "./pointers.ts";
import { assignSwizzle, isSwizzledObject } from "./shuffles.ts";
import type { Unit } from "./unit.ts";
import { hasVariableSize } from "./variable-lengths.ts";
import { asVector, hasIntegerLanes, isVector } from "./vectors.ts";

export function evaluateAssignment(unit: Unit, expression: syntax.BinaryOperation): Expression {
  const { position } = expression;
  const target = evaluateExpression(unit, expression.left);
  const source = evaluateExpression(unit, expression.right);
  if (target.type.kind === TypeKind.Bad || source.type.kind === TypeKind.Bad) return unit.invalid(position);
  if (isSwizzledObject(target)) {
    const isPlain = expression.operator === Punctuator.Assign;
    return assignSwizzle(unit, target, (old) =>
      isPlain ? source : binaryOperation(unit, OPERATORS[expression.operator], old, source, position),
    );
  }
  if (target.kind !== ExpressionKind.Dereference) return unit.fail(say.badOperand, position, "not an lvalue");
  const operator: Operator | undefined =
    expression.operator === Punctuator.Assign ? undefined : OPERATORS[expression.operator];
  const reported = unit.diagnostics.items.length;
  const value =
    operator === undefined
      ? assignable(unit, decay(unit, source), target.type, "assignment", position)
      : compoundOperand(unit, expression, target, decay(unit, source));
  if (value === undefined) return unit.invalid(position);
  const isHere = (fault: Diagnostic): boolean => withoutProvenance(fault.position) === withoutProvenance(position);
  const isValid = !unit.diagnostics.items.slice(reported).some(isHere);
  markAssigned(unit, target, isValid);
  const stored = isValid ? value : throughPointerSize(unit, value);
  return { kind: ExpressionKind.Assignment, position, type: unqualified(target.type), operator, target, value: stored };
}

/** After "incorrect type in assignment" for `pointer = integer`, keeps the IR from also warning of their sizes. */
function throughPointerSize(unit: Unit, value: Expression): Expression {
  if (value.kind !== ExpressionKind.Cast || isInteger(value.type) === isInteger(value.operand.type)) return value;
  return { ...value, operand: implicitCast(value.operand, unit.types.size) };
}

/** The right side of `op=`, in the type that the operation is done in. */
function compoundOperand(
  unit: Unit,
  expression: syntax.BinaryOperation,
  target: Expression,
  source: Expression,
): Expression | undefined {
  const { position } = expression;
  const operator: Operator = OPERATORS[expression.operator];
  if (target.type.kind === TypeKind.Pointer && isInteger(source.type)) {
    if (operator === Operator.Add || operator === Operator.Subtract) return scaled(unit, target.type, source, position);
    unit.report(say.badOperand, position, "invalid pointer assignment");
    return undefined;
  }
  const takesLanes = isVector(target.type) && (hasIntegerLanes(target.type) || !needsIntegers(operator));
  const vector = takesLanes ? asVector(unit, source, target.type.plain) : undefined;
  if (vector !== undefined) return vector;
  const accepts = needsIntegers(operator) ? isInteger : isArithmetic;
  if (!accepts(target.type) || !accepts(source.type)) {
    unit.report(say.badOperand, position, "invalid assignment");
    return undefined;
  }
  if (isShift(operator) && !isRestricted(valueType(target.type))) {
    unrestricted(unit, source);
  } else if (isRestricted(valueType(target.type)) || isRestricted(valueType(source.type))) {
    checkRestrictedOperands(unit, expression, target, source);
    return convert(unit, source, target.type.plain);
  }
  if (isShift(operator)) return convert(unit, source, promoted(unit, target.type));
  const common = commonType(unit, Tolerance.None, target, source);
  // The target's own type says whether it is `nocast`.
  return convert(unit, source, common === target.type.plain ? target.type : common);
}

function checkRestrictedOperands(
  unit: Unit,
  expression: syntax.BinaryOperation,
  target: Expression,
  source: Expression,
): void {
  const { position } = expression;
  const spelling = unit.text(expression.operator);
  const left = valueType(target.type);
  const right = valueType(source.type);
  if (isRestricted(left)) {
    if (toleranceOf(OPERATORS[expression.operator]) === Tolerance.None) {
      unit.report(say.restrictedAssignment, position, `bad assignment (${spelling}) to ${showType(left)}`);
      return;
    }
    if (left === right || (right.kind === TypeKind.Fouled && right.target === left) || suitsRestricted(source)) return;
  }
  unit.report(say.restrictedAssignment, position, `invalid assignment: ${spelling}`);
  unit.noteType(position, "left side has type ", left);
  unit.noteType(position, "right side has type ", right);
}

/** `p++` is `(p += 1) - 1`, where the size of `*p` is not a constant. */
function stepOverArray(unit: Unit, target: Dereference, count: bigint, isPostfix: boolean): Expression {
  const { position } = target;
  const type = target.type.plain;
  const value = scaled(unit, type, integer(position, unit.types.int, count), position) as Expression;
  const left: Expression = { kind: ExpressionKind.Assignment, position, type, operator: Operator.Add, target, value };
  return isPostfix
    ? { kind: ExpressionKind.Binary, position, type, operator: Operator.Subtract, left, right: value }
    : left;
}

export function evaluateIncrement(
  unit: Unit,
  { kind, operator, operand, position }: syntax.UnaryOperation,
): Expression {
  const target = evaluateExpression(unit, operand);
  const { type } = target;
  if (type.kind === TypeKind.Bad) return unit.invalid(position);
  if (type.kind === TypeKind.Function) return unit.fail(say.badOperand, position, "bad argument type for ++/--");
  if (!isArithmetic(type) && type.kind !== TypeKind.Pointer && !isVector(type))
    return unit.fail(say.badOperand, position, "need scalar for ++/--");
  if (target.kind !== ExpressionKind.Dereference)
    return unit.fail(say.badOperand, position, "need lvalue expression for ++/--");
  unrestricted(unit, { ...target, position });
  let size = 1;
  if (type.kind === TypeKind.Pointer) {
    if (targetOf(type).kind === TypeKind.Function || isIncomplete(targetOf(type)))
      return unit.fail(say.badOperand, position, "bad argument type for ++/--");
    size = Math.max(byteSize(targetOf(type)), 0);
  }
  markAssigned(unit, target);
  if (type.kind === TypeKind.Pointer && hasVariableSize(targetOf(type)))
    return stepOverArray(unit, target, operator === Punctuator.Increment ? 1n : -1n, kind === Syntax.Postfix);
  const step = operator === Punctuator.Increment ? size : -size;
  return { kind: ExpressionKind.Increment, position, type: type.plain, target, step, postfix: kind === Syntax.Postfix };
}
