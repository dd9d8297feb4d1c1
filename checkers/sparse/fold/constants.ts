/** Arithmetic on constants. An integer is held as its bits, never negative. */

import {
  type FloatFormat,
  isFiniteReal,
  isZeroReal,
  negated,
  product,
  quotient,
  type Real,
  realOf,
  rounded,
  sum,
  wholePart,
} from "../language/real.ts";
import type { Position } from "../lex/position.ts";
import { type Expression, ExpressionKind, type FloatConstant, type IntegerConstant, Operator } from "../types/tree.ts";
import type { Type } from "../types/type.ts";
import { TypeKind, valueType } from "../types/type.ts";

export function integer(position: Position, type: Type, value: bigint): IntegerConstant {
  const { bits } = type.plain;
  const isSmall = bits >= 32 && value >= 0n && value <= 0xffffffffn;
  return {
    kind: ExpressionKind.Integer,
    position,
    type,
    value: isSmall ? value : BigInt.asUintN(Math.max(bits, 0), value),
  };
}

export function truth(position: Position, type: Type, value: boolean): IntegerConstant {
  return { kind: ExpressionKind.Integer, position, type, value: value ? 1n : 0n };
}

/** The number that a constant stands for. */
export function numberOf({ type: { plain }, value }: IntegerConstant): bigint {
  return plain.signed && (plain.bits < 32 || value > 0x7fffffffn) ? BigInt.asIntN(plain.bits, value) : value;
}

/** Undefined unless it is an integer or a floating constant. */
export function realValueOf(expression: Expression): Real | undefined {
  if (expression.kind === ExpressionKind.Integer) return realOf(numberOf(expression));
  return expression.kind === ExpressionKind.Float ? expression.value : undefined;
}

export function float(position: Position, type: Type, value: Real): FloatConstant {
  return { kind: ExpressionKind.Float, position, type, value: rounded(value, type.plain.format as FloatFormat) };
}

/** A number converted to a real type. Undefined where an integer would have to hold an infinity. */
export function constantOf(position: Position, type: Type, value: Real): Expression | undefined {
  if (type.kind === TypeKind.Float) return float(position, type, value);
  if (valueType(type).kind === TypeKind.Bool) return truth(position, type, !isZeroReal(value));
  return isFiniteReal(value) ? integer(position, type, wholePart(value)) : undefined;
}

/** The divisor is not zero, and a shift count is within the width. */
export function integerOperation(operator: Operator, left: bigint, right: bigint): bigint {
  switch (operator) {
    case Operator.Add:
      return left + right;
    case Operator.Subtract:
      return left - right;
    case Operator.Multiply:
      return left * right;
    case Operator.Divide:
      return left / right;
    case Operator.Remainder:
      return left % right;
    case Operator.ShiftLeft:
      return left << right;
    case Operator.ShiftRight:
      return left >> right;
    case Operator.And:
      return left & right;
    case Operator.Or:
      return left | right;
    default:
      return left ^ right;
  }
}

/** Not yet rounded. */
export function floatOperation(operator: Operator, left: Real, right: Real): Real {
  if (operator === Operator.Add) return sum(left, right);
  if (operator === Operator.Subtract) return sum(left, negated(right));
  return operator === Operator.Multiply ? product(left, right) : quotient(left, right);
}

export function comparison<Value extends bigint | number>(operator: Operator, left: Value, right: Value): boolean {
  switch (operator) {
    case Operator.Equal:
      return left === right;
    case Operator.NotEqual:
      return left !== right;
    case Operator.Less:
      return left < right;
    case Operator.LessEqual:
      return left <= right;
    case Operator.Greater:
      return left > right;
    default:
      return left >= right;
  }
}
