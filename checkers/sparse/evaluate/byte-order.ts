/**
 * Linux's headers for user space mark fields as `bitwise`, but the C library's conversions take and give plain integers.
 * So sparse has a warning for each of these, though there is no other way to write them:
 *
 *     address.sll_protocol = htons(ETH_P_ALL);
 *     length = ntohs(header->tot_len);
 */
import { type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import { isInteger, isRestricted, signatureOf, type Type, TypeKind, targetOf, valueType } from "../types/type.ts";
import type { Unit } from "./unit.ts";

/** With the functions that `htons`, `be32toh` and the others expand to in glibc and musl. */
const CONVERSIONS = /^(?:(?:hton|ntoh)[sl]|__bswap_?(?:16|32|64)|__uint(?:16|32|64)_identity)$/;

/** Not where the project has declared the function with types of its own. */
export function convertsByteOrder(unit: Unit, callee: Type): boolean {
  if (!unit.options.isHosted || callee.kind !== TypeKind.Function || !CONVERSIONS.test(callee.label)) return false;
  const types = [...signatureOf(callee).parameters, targetOf(callee)];
  return types.length === 2 && types.every((type) => isInteger(type) && !isRestricted(valueType(type)));
}

/** Whether a value is made of what such functions gave for plain integers, as `htons(A) | htons(B)` is. */
export function isConverted(expression: Expression): boolean {
  switch (expression.kind) {
    case ExpressionKind.Call:
      return expression.givesOtherByteOrder === true;
    case ExpressionKind.Cast:
      return isConverted(expression.operand);
    case ExpressionKind.Unary:
      return expression.operator === Operator.Complement && isConverted(expression.operand);
    case ExpressionKind.Binary:
      return (
        [Operator.And, Operator.Or, Operator.Xor].includes(expression.operator) &&
        [expression.left, expression.right].every(isConverted)
      );
    case ExpressionKind.Conditional: {
      const others = [expression.whenTrue ?? expression.condition, expression.whenFalse].filter(
        (side) => !isZero(side.kind === ExpressionKind.Cast ? side.operand : side),
      );
      return others.length > 0 && others.every(isConverted);
    }
    default:
      return false;
  }
}

export function isZero(expression: Expression): boolean {
  return expression.kind === ExpressionKind.Integer && expression.value === 0n;
}
