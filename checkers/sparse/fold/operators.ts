/** Folds casts and unary and binary operators. */

import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { isZeroReal, negated, order } from "../language/real.ts";
import { NO_POSITION } from "../lex/position.ts";
import {
  type Binary,
  type Cast,
  CastKind,
  type Comma,
  type Compare,
  type Expression,
  ExpressionKind,
  type IntegerConstant,
  type Logical,
  Operator,
  type Unary,
} from "../types/tree.ts";
import { isInteger, TypeKind, valueType } from "../types/type.ts";
import { areEqual, complexNegation, complexOperation, fromParts, partsOf } from "./complex.ts";
import { comparison, float, floatOperation, integer, integerOperation, numberOf, truth } from "./constants.ts";
import { foldExpression } from "./expressions.ts";
import { Cost, type Folder } from "./folder.ts";

type Link = Binary | Compare | Logical | Comma;

function isLink(expression: Expression): expression is Link {
  return expression.kind >= ExpressionKind.Binary && expression.kind <= ExpressionKind.Comma;
}

/** Undefined unless it is a constant. */
export function truthOf(expression: Expression): boolean | undefined {
  if (expression.kind === ExpressionKind.Integer) return expression.value !== 0n;
  if (expression.kind === ExpressionKind.Float) return !isZeroReal(expression.value);
  return expression.kind === ExpressionKind.Composition
    ? partsOf(expression)?.some((part) => !isZeroReal(part))
    : undefined;
}

export function foldCast(folder: Folder, cast: Cast): Expression {
  const { position, type, how } = cast;
  const operand = foldExpression(folder, cast.operand);
  // An enum that is not complete has no width to convert to.
  const isToInteger = (isInteger(type) && type.plain.bits > 0) || type.kind === TypeKind.Pointer;
  if (operand.kind === ExpressionKind.Integer && isToInteger) return convertInteger(folder, cast, operand);
  const isToNumber = isToInteger || type.kind === TypeKind.Float || type.kind === TypeKind.Complex;
  const parts = isToNumber ? partsOf(operand) : undefined;
  const constant = parts && fromParts(position, type, parts);
  const isWidened = constant?.kind === ExpressionKind.Composition && operand.type.kind !== TypeKind.Complex;
  if (constant !== undefined) return isWidened && how === CastKind.Implicit ? { ...constant, wasReal: true } : constant;
  if (operand.type.kind !== TypeKind.Pointer || type.kind !== TypeKind.Pointer || folder.cost > 0) folder.cost++;
  return operand === cast.operand ? cast : { kind: ExpressionKind.Cast, position, type, how, operand };
}

function convertInteger(folder: Folder, { position, type, how }: Cast, operand: IntegerConstant): IntegerConstant {
  const { diagnostics } = folder.host;
  const value = numberOf(operand);
  if (valueType(type).kind === TypeKind.Bool) return truth(position, type, value !== 0n);
  const result = integer(position, type, value);
  const { bits } = type.plain;
  const oldBits = operand.type.plain.bits;
  if (bits < oldBits && result.value !== operand.value) {
    const dropsOnlySign = BigInt.asIntN(bits, value) === BigInt.asIntN(oldBits, value);
    if (dropsOnlySign) return result;
    diagnostics.report(say.truncation, operand.position, operand.value, result.value);
    // A macro with a branch for each size truncates its argument in those that are not taken.
    if (folder.skippedBy !== NO_POSITION) diagnostics.blame(folder.skippedBy);
    // An inline function that casts its parameter means to truncate it, whatever constant it is given.
    else if (how !== CastKind.Implicit && folder.instance.caller !== undefined) diagnostics.blame(position);
  }
  return result;
}

export function foldUnary(folder: Folder, unary: Unary): Expression {
  const { position, type, operator } = unary;
  const operand = foldExpression(folder, unary.operand);
  const known = truthOf(operand);
  if (operator === Operator.LogicalNot && known !== undefined) return truth(position, type, !known);
  if (operand.kind === ExpressionKind.Float) return float(position, type, negated(operand.value));
  const parts = type.kind === TypeKind.Complex ? partsOf(operand) : undefined;
  if (parts !== undefined) return fromParts(position, type, complexNegation(operator, parts)) as Expression;
  if (operand.kind === ExpressionKind.Integer) {
    const value = numberOf(operand);
    const result = integer(position, type, operator === Operator.Negate ? -value : ~value);
    if (operator === Operator.Negate && value < 0n && numberOf(result) === value)
      folder.host.diagnostics.report(say.overflow, position);
    return result;
  }
  folder.cost++;
  return operand === unary.operand ? unary : { kind: ExpressionKind.Unary, position, type, operator, operand };
}

/** Operators group to the left, so a long expression is a deep one; its left spine is walked in a loop. */
export function foldChain(folder: Folder, outermost: Link): Expression {
  if (!isLink(outermost.left)) return foldLink(folder, outermost, foldExpression(folder, outermost.left));
  const spine: Link[] = [];
  let first: Expression = outermost;
  for (; isLink(first); first = first.left) spine.push(first);
  return spine.reduceRight((left, link) => foldLink(folder, link, left), foldExpression(folder, first));
}

function foldLink(folder: Folder, link: Link, left: Expression): Expression {
  if (link.kind === ExpressionKind.Logical) return foldLogical(folder, link, left);
  const { position, type } = link;
  const leftCost = folder.cost;
  const right = foldExpression(folder, link.right);
  if (link.kind === ExpressionKind.Comma) {
    if (truthOf(left) !== undefined) return right;
    folder.cost += leftCost;
    return { kind: link.kind, position, type, left, right };
  }
  const result =
    link.kind === ExpressionKind.Binary
      ? constantOperation(folder, link, left, right)
      : constantComparison(link, left, right);
  if (result !== undefined) return result;
  const { operator } = link;
  const mayTrap = (operator === Operator.Divide || operator === Operator.Remainder) && truthOf(right) !== true;
  folder.cost += leftCost + (mayTrap ? Cost.Unsafe : 1);
  return left === link.left && right === link.right
    ? link
    : ({ kind: link.kind, position, type, operator, left, right } as Link);
}

function constantComparison(
  { position, type, operator }: Compare,
  left: Expression,
  right: Expression,
): Expression | undefined {
  if (left.kind === ExpressionKind.Integer && right.kind === ExpressionKind.Integer) {
    return truth(position, type, comparison(operator, numberOf(left), numberOf(right)));
  }
  if (left.kind === ExpressionKind.Float && right.kind === ExpressionKind.Float)
    return truth(position, type, comparison(operator, order(left.value, right.value), 0));
  const first = left.type.kind === TypeKind.Complex ? partsOf(left) : undefined;
  const second = first && partsOf(right);
  return first && second && truth(position, type, areEqual(first, second) === (operator === Operator.Equal));
}

function constantOperation(
  folder: Folder,
  binary: Binary,
  left: Expression,
  right: Expression,
): Expression | undefined {
  const { position, type, operator } = binary;
  const { diagnostics } = folder.host;
  const isDivision = operator === Operator.Divide || operator === Operator.Remainder;
  if (isDivision && truthOf(left) !== undefined && truthOf(right) === false) {
    diagnostics.report(say.divisionByZero, position);
    if (type.kind !== TypeKind.Float) return undefined;
  }
  if (type.kind === TypeKind.Complex) {
    const [first, second] = [partsOf(left), partsOf(right)];
    return first && second && fromParts(position, type, complexOperation(operator, first, second));
  }
  if (left.kind === ExpressionKind.Float && right.kind === ExpressionKind.Float) {
    return float(position, type, floatOperation(operator, left.value, right.value));
  }
  if (left.kind !== ExpressionKind.Integer || right.kind !== ExpressionKind.Integer) return undefined;
  const first = numberOf(left);
  const second = numberOf(right);
  const bits = type.plain.bits;
  if (isDivision && second === -1n && first === -(1n << BigInt(bits - 1))) {
    diagnostics.report(say.overflow, position);
    return undefined;
  }
  if ((operator === Operator.ShiftLeft || operator === Operator.ShiftRight) && (second < 0n || second >= bits)) {
    // Left for the IR's checks, which know whether it can be reached.
    if (!folder.isEarly) return undefined;
    return integer(position, type, operator === Operator.ShiftRight && first < 0n ? -1n : 0n);
  }
  return integer(position, type, integerOperation(operator, first, second));
}

function foldLogical(folder: Folder, logical: Logical, left: Expression): Expression {
  const { position, type, operator } = logical;
  const leftCost = folder.cost;
  const known = truthOf(left);
  if (known === (operator === Operator.LogicalOr)) return truth(position, type, known);
  const right = foldExpression(folder, logical.right);
  const result = known === undefined ? undefined : truthOf(right);
  if (result !== undefined) return truth(position, type, result);
  const eager = folder.cost < Cost.Branch;
  folder.cost += leftCost + (eager ? 1 : Cost.Branch);
  return { kind: ExpressionKind.Logical, position, type, operator, left, right, eager };
}
