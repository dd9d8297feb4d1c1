/** Arithmetic on complex constants. Each part of a result is worked out exactly, and rounded once. */
import { isZeroReal, negated, order, product, quotient, type Real, realOf, sum } from "../language/real.ts";
import type { Position } from "../lex/position.ts";
import { Composing, type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import { type Type, TypeKind, targetOf } from "../types/type.ts";
import { constantOf, realValueOf, truth } from "./constants.ts";

type Parts = readonly [real: Real, imaginary: Real];

/** Undefined unless it is a constant, which may be a real one. */
export function partsOf(expression: Expression): Parts | undefined {
  const isPair = expression.kind === ExpressionKind.Composition && expression.how === Composing.Complex;
  const real = realValueOf(isPair ? expression.operands[0] : expression);
  const imaginary = isPair ? realValueOf(expression.operands[1]) : realOf(0n);
  return real && imaginary && [real, imaginary];
}

/** A real type takes the real part. Undefined where an integer would have to hold an infinity. */
export function fromParts(position: Position, type: Type, parts: Parts): Expression | undefined {
  if (type.kind === TypeKind.Bool) return truth(position, type, !parts.every(isZeroReal));
  if (type.kind !== TypeKind.Complex) return constantOf(position, type, parts[0]);
  const [real, imaginary] = parts.map((part) => constantOf(position, targetOf(type), part));
  if (real === undefined || imaginary === undefined) return undefined;
  return { kind: ExpressionKind.Composition, position, type, how: Composing.Complex, operands: [real, imaginary] };
}

/** `Complement` is the conjugate. */
export function complexNegation(operator: Operator, [real, imaginary]: Parts): Parts {
  return [operator === Operator.Negate ? negated(real) : real, negated(imaginary)];
}

export function areEqual(left: Parts, right: Parts): boolean {
  return order(left[0], right[0]) === 0 && order(left[1], right[1]) === 0;
}

export function complexOperation(operator: Operator, left: Parts, right: Parts): Parts {
  const [[a, b], [c, d]] = [left, right];
  switch (operator) {
    case Operator.Add:
      return [sum(a, c), sum(b, d)];
    case Operator.Subtract:
      return [sum(a, negated(c)), sum(b, negated(d))];
    case Operator.Multiply:
      return [sum(product(a, c), negated(product(b, d))), sum(product(a, d), product(b, c))];
    default: {
      const [real, imaginary] = complexOperation(Operator.Multiply, left, [c, negated(d)]);
      const norm = sum(product(c, c), product(d, d));
      return [quotient(real, norm), quotient(imaginary, norm)];
    }
  }
}
