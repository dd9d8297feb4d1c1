/** `+`, `-`, `~` and `!`. */

import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import type { Position } from "../lex/position.ts";
import { Punctuator } from "../lex/token.ts";
import { CastKind, type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import {
  isArithmetic,
  isInteger,
  isRestricted,
  isScalar,
  Modifier,
  type Type,
  TypeKind,
  valueType,
} from "../types/type.ts";
import { convert, decay, promoted, unrestricted } from "./conversions.ts";
import type { Unit } from "./unit.ts";
import { comparedWithZero, hasIntegerLanes, isExtendedVector, isVector } from "./vectors.ts";

export function evaluateUnary(unit: Unit, punctuator: Punctuator, operand: Expression, position: Position): Expression {
  if (operand.type.kind === TypeKind.Bad) return unit.invalid(position);
  if (punctuator === Punctuator.Bang && isExtendedVector(operand.type))
    return comparedWithZero(unit, Operator.Equal, operand);
  if (!accepts(punctuator, operand.type)) {
    unit.report(say.badOperand, position, `incompatible type for operation (${unit.text(punctuator)}):`);
    unit.noteType(position, "", operand.type);
    return unit.invalid(position);
  }
  if (punctuator === Punctuator.Bang) {
    if (operand.type.modifiers & Modifier.Safe) unit.report(say.testsSafe, position);
    if (operand.type.kind === TypeKind.Fouled) unrestricted(unit, { ...operand, position });
    return {
      kind: ExpressionKind.Unary,
      position,
      type: unit.types.int,
      operator: Operator.LogicalNot,
      operand: decay(unit, operand),
    };
  }
  const type = resultType(unit, punctuator, { ...operand, position });
  const value = convert(unit, operand, type);
  if (punctuator === Punctuator.Plus) return value.kind === ExpressionKind.Dereference ? asValue(value, type) : value;
  const operator = punctuator === Punctuator.Minus ? Operator.Negate : Operator.Complement;
  return { kind: ExpressionKind.Unary, position, type, operator, operand: value };
}

function accepts(punctuator: Punctuator, type: Type): boolean {
  if (punctuator === Punctuator.Bang) return isScalar(type);
  if (punctuator !== Punctuator.Tilde) return isArithmetic(type) || isVector(type);
  return isInteger(type) || type.kind === TypeKind.Complex || hasIntegerLanes(type);
}

function asValue(operand: Expression, type: Type): Expression {
  return { kind: ExpressionKind.Cast, position: operand.position, type, how: CastKind.Implicit, operand };
}

function resultType(unit: Unit, punctuator: Punctuator, operand: Expression): Type {
  const plain = valueType(operand.type);
  const isKept = punctuator !== Punctuator.Minus && isRestricted(plain);
  if (!isKept) return promoted(unit, unrestricted(unit, operand));
  return punctuator === Punctuator.Tilde && plain.bits < unit.types.int.bits ? unit.types.fouled(plain) : plain;
}
