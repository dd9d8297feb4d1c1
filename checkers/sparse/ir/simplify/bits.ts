/** Which bits of a value can be set, and what remains of a value when only some of its bits are wanted. */
import { mask } from "../arithmetic.ts";
import { isComparison, isShift, Opcode } from "../opcode.ts";
import type { Procedure } from "../procedure.ts";
import { hasConstant, isConstant, type Value } from "../value.ts";

const DEEPEST_LOOK = 5;

/** The count of a shift by a constant that is in range, else -1. */
export function shiftCount(value: Value): number {
  return isShift(value.opcode) && isConstant(value.right) && value.right.constant < value.bits
    ? Number(value.right.constant)
    : -1;
}

/** The bits that may be one in a value of this width. */
export function possibleBits(value: Value, bits: number, depth = DEEPEST_LOOK): bigint {
  const { opcode, left, right } = value;
  if (opcode === Opcode.Constant) {
    return value.constant;
  }
  if (isComparison(opcode)) {
    return 1n;
  }
  const all = mask(bits);
  if (depth === 0) {
    return all;
  }
  switch (opcode) {
    case Opcode.And:
      return possibleBits(left, bits, depth - 1) & possibleBits(right, bits, depth - 1);
    case Opcode.Or:
      return possibleBits(left, bits, depth - 1) | possibleBits(right, bits, depth - 1);
    case Opcode.ZeroExtend:
      return mask(value.sourceBits) & all;
    case Opcode.ShiftLeft:
      return shiftCount(value) < 0 ? all : (possibleBits(left, bits, depth - 1) << right.constant) & all;
    case Opcode.ShiftRightLogical:
      return shiftCount(value) < 0 ? all : possibleBits(left, bits, depth - 1) >> right.constant;
    default:
      return all;
  }
}

/** The bits that are sure to be one. */
export function certainBits(value: Value): bigint {
  return hasConstant(value, Opcode.Or) ? value.right.constant : 0n;
}

/** A simpler value that agrees with `value` in the wanted bits, or the value itself. */
function equivalent(procedure: Procedure, value: Value, wanted: bigint): Value {
  const { opcode, left, right, bits } = value;
  if (opcode === Opcode.And && isConstant(right)) {
    const kept = right.constant & wanted;
    return kept === 0n ? procedure.constant(0n) : kept === wanted ? left : value;
  }
  if (opcode !== Opcode.Or) {
    return value;
  }
  if ((certainBits(value) & wanted) === wanted) {
    return procedure.constant(wanted);
  }
  if ((possibleBits(right, bits) & wanted) === 0n) {
    return left;
  }
  return (possibleBits(left, bits) & wanted) === 0n ? right : value;
}

/** Simplifies, in place, a value whose only user ignores all but the wanted bits. */
function trim(procedure: Procedure, value: Value, wanted: bigint, depth: number): boolean {
  const { opcode, left, right } = value;
  if (value.uses !== 1 || depth === 0) {
    return false;
  }
  if (opcode === Opcode.Truncate) {
    return narrowOperand(procedure, value, wanted, depth - 1);
  }
  if (opcode === Opcode.ShiftLeft && shiftCount(value) >= 0) {
    return narrowOperand(procedure, value, wanted >> right.constant, depth - 1);
  }
  if (opcode !== Opcode.And && opcode !== Opcode.Or) {
    return false;
  }
  if (isConstant(right)) {
    if ((right.constant & wanted) !== right.constant) {
      return procedure.rewrite(value, opcode, left, procedure.constant(right.constant & wanted));
    }
    return narrowOperand(procedure, value, opcode === Opcode.And ? right.constant : wanted, depth - 1);
  }
  if (opcode === Opcode.And) {
    return false;
  }
  const simpler = equivalent(procedure, right, wanted);
  if (simpler !== right) {
    return procedure.rewrite(value, opcode, left, simpler);
  }
  return narrowOperand(procedure, value, wanted, depth - 1) || trim(procedure, right, wanted, depth - 1);
}

/** Simplifies the left operand of an instruction that depends on only the wanted bits of it. */
export function narrowOperand(procedure: Procedure, user: Value, wanted: bigint, depth = DEEPEST_LOOK): boolean {
  const simpler = equivalent(procedure, user.left, wanted);
  if (simpler !== user.left) {
    return procedure.rewrite(user, user.opcode, simpler, user.right);
  }
  return trim(procedure, user.left, wanted, depth);
}
