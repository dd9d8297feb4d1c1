/** Binary operators. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type { Position } from "../lex/position.ts";
import { Punctuator } from "../lex/token.ts";
import type * as syntax from "../parse/syntax.ts";
import { Syntax } from "../parse/syntax.ts";
import { type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import { isArithmetic, isInteger, Modifier, TypeKind, unqualified } from "../types/type.ts";
import { asCondition } from "./conditions.ts";
import { commonType, convert, decay, promoted, toleranceOf, unrestricted } from "./conversions.ts";
import { evaluateExpression, evaluateValue } from "./expressions.ts";
import { comparePointers, offsetPointer, subtractPointers } from "./pointers.ts";
import { compareTypes } from "./type-queries.ts";
import type { Unit } from "./unit.ts";
import { isExtendedVector, isVector, vectorOperation } from "./vectors.ts";

/** Each operator, its punctuator, and that of its compound assignment. */
const SPELLINGS: readonly (readonly [Operator, Punctuator, Punctuator?])[] = [
  [Operator.Add, Punctuator.Plus, Punctuator.PlusAssign],
  [Operator.Subtract, Punctuator.Minus, Punctuator.MinusAssign],
  [Operator.Multiply, Punctuator.Star, Punctuator.StarAssign],
  [Operator.Divide, Punctuator.Slash, Punctuator.SlashAssign],
  [Operator.Remainder, Punctuator.Percent, Punctuator.PercentAssign],
  [Operator.ShiftLeft, Punctuator.ShiftLeft, Punctuator.ShiftLeftAssign],
  [Operator.ShiftRight, Punctuator.ShiftRight, Punctuator.ShiftRightAssign],
  [Operator.And, Punctuator.Ampersand, Punctuator.AmpersandAssign],
  [Operator.Or, Punctuator.Bar, Punctuator.BarAssign],
  [Operator.Xor, Punctuator.Caret, Punctuator.CaretAssign],
  [Operator.Equal, Punctuator.Equal],
  [Operator.NotEqual, Punctuator.NotEqual],
  [Operator.Less, Punctuator.Less],
  [Operator.LessEqual, Punctuator.LessEqual],
  [Operator.Greater, Punctuator.Greater],
  [Operator.GreaterEqual, Punctuator.GreaterEqual],
  [Operator.LogicalAnd, Punctuator.LogicalAnd],
  [Operator.LogicalOr, Punctuator.LogicalOr],
];

/** By punctuator. */
export const OPERATORS = new Uint8Array(Punctuator.Count);
for (const [operator, plain, compound = plain] of SPELLINGS) {
  OPERATORS[plain] = operator;
  OPERATORS[compound] = operator;
}

export function isShift(operator: Operator): boolean {
  return operator === Operator.ShiftLeft || operator === Operator.ShiftRight;
}

export function needsIntegers(operator: Operator): boolean {
  return operator >= Operator.Remainder && operator <= Operator.Xor;
}

/** Operators group to the left, so a long expression is a deep one; its left spine is walked in a loop. */
export function evaluateChain(unit: Unit, outermost: syntax.BinaryOperation): Expression {
  const { left, right, operator, position } = outermost;
  if (left.kind === Syntax.TypeValue && right.kind === Syntax.TypeValue) {
    return compareTypes(unit, OPERATORS[operator], left.type, right.type, position);
  }
  if (!isLink(left)) return evaluateLink(unit, outermost, evaluateExpression(unit, left));
  const spine: syntax.BinaryOperation[] = [];
  let first: syntax.Expression = outermost;
  for (; isLink(first); first = first.left) spine.push(first);
  return spine.reduceRight((value, link) => evaluateLink(unit, link, value), evaluateExpression(unit, first));
}

function isLink(expression: syntax.Expression): expression is syntax.BinaryOperation {
  return expression.kind === Syntax.Binary && expression.left.kind !== Syntax.TypeValue;
}

function evaluateLink(unit: Unit, link: syntax.BinaryOperation, first: Expression): Expression {
  const { position } = link;
  if (link.operator === Punctuator.Comma) {
    const left = decay(unit, first);
    const right = evaluateValue(unit, link.right);
    if (right.type.kind === TypeKind.Bad) return unit.invalid(position);
    const type = right.type.plain === unit.types.nullPointer ? unit.types.voidPointer : unqualified(right.type);
    return { kind: ExpressionKind.Comma, position, type, left, right };
  }
  const operator: Operator = OPERATORS[link.operator];
  if ((operator !== Operator.LogicalAnd && operator !== Operator.LogicalOr) || isExtendedVector(first.type)) {
    return binaryOperation(unit, operator, first, evaluateExpression(unit, link.right), position);
  }
  const left = asCondition(unit, first);
  const right = left.type.kind === TypeKind.Bad ? left : asCondition(unit, evaluateExpression(unit, link.right));
  if (right.type.kind === TypeKind.Bad) return unit.invalid(position);
  return { kind: ExpressionKind.Logical, position, type: unit.types.int, operator, left, right, eager: false };
}

/** Any but `&&`, `||` and the comma. The operands have not decayed. */
export function binaryOperation(
  unit: Unit,
  operator: Operator,
  first: Expression,
  second: Expression,
  position: Position,
): Expression {
  if (first.type.kind === TypeKind.Bad || second.type.kind === TypeKind.Bad) return unit.invalid(position);
  const isComparison = operator >= Operator.Equal;
  if (isComparison && (first.type.modifiers | second.type.modifiers) & Modifier.Safe)
    unit.report(say.testsSafe, position);
  const accepts = needsIntegers(operator) ? isInteger : isArithmetic;
  const isUnordered =
    operator > Operator.NotEqual && (first.type.kind === TypeKind.Complex || second.type.kind === TypeKind.Complex);
  if (accepts(first.type) && accepts(second.type) && !isUnordered)
    return arithmetic(unit, operator, first, second, position);
  const [left, right] = [decay(unit, first), decay(unit, second)];
  const operation = isVector(left.type) || isVector(right.type) ? vectorOperation : pointerOperation;
  const result = operation(unit, operator, left, right, position);
  if (result !== undefined) return result;
  unit.report(say.badOperand, position, `incompatible types for operation (${unit.text(SPELLINGS[operator][1])}):`);
  for (const { type } of isComparison ? [left, right] : [first, second]) unit.noteType(position, "", type);
  return unit.invalid(position);
}

function pointerOperation(
  unit: Unit,
  operator: Operator,
  left: Expression,
  right: Expression,
  position: Position,
): Expression | undefined {
  const isLeftPointer = left.type.kind === TypeKind.Pointer;
  const isRightPointer = right.type.kind === TypeKind.Pointer;
  if (operator >= Operator.Equal)
    return isLeftPointer || isRightPointer ? comparePointers(unit, operator, left, right, position) : undefined;
  if (operator !== Operator.Add && operator !== Operator.Subtract) return undefined;
  if (isLeftPointer && isInteger(right.type)) return offsetPointer(unit, operator, left, right, position);
  if (operator === Operator.Subtract)
    return isLeftPointer && isRightPointer ? subtractPointers(unit, left, right, position) : undefined;
  return isRightPointer && isInteger(left.type) ? offsetPointer(unit, operator, right, left, position) : undefined;
}

function arithmetic(
  unit: Unit,
  operator: Operator,
  first: Expression,
  second: Expression,
  position: Position,
): Expression {
  if (isShift(operator)) {
    const type = promoted(unit, unrestricted(unit, first));
    const right = convert(unit, second, promoted(unit, unrestricted(unit, second)));
    return { kind: ExpressionKind.Binary, position, type, operator, left: convert(unit, first, type), right };
  }
  if (operator === Operator.And || operator === Operator.Or) checkNegations(unit, operator, first, second, position);
  const type = commonType(unit, toleranceOf(operator), first, second);
  const left = convert(unit, first, type);
  const right = convert(unit, second, type);
  if (operator < Operator.Equal) return { kind: ExpressionKind.Binary, position, type, operator, left, right };
  return { kind: ExpressionKind.Compare, position, type: unit.types.int, operator, left, right };
}

/** `!x & y` is nearly always a slip for `!(x & y)` or for `&&`. */
function checkNegations(unit: Unit, operator: Operator, left: Expression, right: Expression, position: Position): void {
  const mark = (operand: Expression): string =>
    operand.kind === ExpressionKind.Unary && operand.operator === Operator.LogicalNot ? "!" : "";
  if (mark(left) === "" && mark(right) === "") return;
  unit.report(say.dubiousNot, position, `${mark(left)}x ${operator === Operator.And ? "&" : "|"} ${mark(right)}y`);
}
