/** The ways into and out of a complex number. Its arithmetic is that of the other arithmetic types. */
import { expressionDiagnostics as say } from "../diagnostics/expressions.ts";
import { constantOf, integer } from "../fold/constants.ts";
import { realOf } from "../language/real.ts";
import type { Position } from "../lex/position.ts";
import type * as syntax from "../parse/syntax.ts";
import { Composing, type Expression, ExpressionKind } from "../types/tree.ts";
import { byteSize, isArithmetic, TypeKind, targetOf, valueType } from "../types/type.ts";
import { evaluateExpression } from "./expressions.ts";
import { placeWithin } from "./places.ts";
import type { Unit } from "./unit.ts";

function zeroLike({ position, type }: Expression): Expression {
  return constantOf(position, valueType(type), realOf(0n)) as Expression;
}

function pair(unit: Unit, real: Expression, imaginary: Expression, position: Position): Expression {
  const type = unit.types.complexOf(real.type.plain);
  return { kind: ExpressionKind.Composition, position, type, how: Composing.Complex, operands: [real, imaginary] };
}

/** Such as `2.0i`. */
export function imaginaryConstant(unit: Unit, value: Expression): Expression {
  return pair(unit, zeroLike(value), value, value.position);
}

/** `__builtin_complex(real, imaginary)`, and Clang's `{ real, imaginary }`. */
export function complexFromParts(unit: Unit, [real, imaginary]: readonly Expression[], position: Position): Expression {
  if (isArithmetic(real.type) && real.type.kind !== TypeKind.Complex && real.type.plain === imaginary.type.plain)
    return pair(unit, real, imaginary, position);
  return unit.fail(say.badCall, position, "the parts of a complex number must have one real type");
}

/** `__real__` and `__imag__`, which designate an object if their operand does. */
export function evaluatePart(unit: Unit, { operand, isImaginary, position }: syntax.Part): Expression {
  const whole = evaluateExpression(unit, operand);
  if (whole.type.kind === TypeKind.Bad) return whole;
  if (!isArithmetic(whole.type)) {
    unit.report(say.badOperand, position, `incompatible type for operation (__${isImaginary ? "imag" : "real"}__):`);
    unit.noteType(position, "", whole.type);
    return unit.invalid(position);
  }
  if (whole.type.kind !== TypeKind.Complex) {
    const right = zeroLike(whole);
    return isImaginary ? { kind: ExpressionKind.Comma, position, type: right.type, left: whole, right } : whole;
  }
  const type = targetOf(whole.type);
  const offset = isImaginary ? byteSize(type) : 0;
  return whole.kind === ExpressionKind.Dereference
    ? placeWithin(unit, whole, integer(position, unit.types.pointerDifference, BigInt(offset)), position)
    : { kind: ExpressionKind.Slice, position, type, base: whole, bitOffset: offset * 8 };
}
