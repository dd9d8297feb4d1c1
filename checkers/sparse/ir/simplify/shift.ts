/** Rules for shifts. One whose count is out of range is left as it is, to be reported if it survives. */
import { mask, signBit } from "../arithmetic.ts";
import { Opcode } from "../opcode.ts";
import type { Procedure } from "../procedure.ts";
import { hasConstant, isZero, type Value } from "../value.ts";
import { narrowOperand, possibleBits, shiftCount } from "./bits.ts";

export function simplifyShift(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left, right, bits } = instruction;
  const count = shiftCount(instruction);
  if (count === 0 || isZero(left)) {
    return procedure.replace(instruction, left);
  }
  if (count < 0) {
    return false;
  }
  const possible = possibleBits(left, bits);
  if (opcode === Opcode.ShiftRightArithmetic && possible < signBit(bits)) {
    return procedure.rewrite(instruction, Opcode.ShiftRightLogical, left, right);
  }
  const wanted = opcode === Opcode.ShiftLeft ? mask(bits - count) : mask(bits) - mask(count);
  if ((possible & wanted) === 0n) {
    return procedure.replace(instruction, procedure.constant(0n));
  }
  if (left.opcode === opcode && shiftCount(left) >= 0) {
    const total = count + shiftCount(left);
    return procedure.rewrite(instruction, opcode, left.left, procedure.constant(BigInt(Math.min(total, bits - 1))));
  }
  if (narrowOperand(procedure, instruction, wanted)) {
    return true;
  }
  if (opcode === Opcode.ShiftRightLogical && hasConstant(left, Opcode.And) && left.uses === 1) {
    const shifted = procedure.insertBefore(instruction, opcode, bits, left.left, right);
    return procedure.rewrite(
      instruction,
      Opcode.And,
      shifted,
      procedure.constant(left.right.constant >> right.constant),
    );
  }
  return opcode !== Opcode.ShiftRightArithmetic && undoShift(procedure, instruction, count);
}

/** Shifting back is masking; that holds for one side of an `or` too, which is how a bit-field is read after a write. */
function undoShift(procedure: Procedure, instruction: Value, count: number): boolean {
  const { opcode, left, right, bits } = instruction;
  const reverse = opcode === Opcode.ShiftLeft ? Opcode.ShiftRightLogical : Opcode.ShiftLeft;
  const surviving = procedure.constant(opcode === Opcode.ShiftLeft ? mask(bits) - mask(count) : mask(bits - count));
  const isReverse = (value: Value): boolean => value.opcode === reverse && value.right === right;
  if (isReverse(left)) {
    return procedure.rewrite(instruction, Opcode.And, left.left, surviving);
  }
  if (left.opcode !== Opcode.Or || left.uses !== 1 || !(isReverse(left.left) || isReverse(left.right))) {
    return false;
  }
  const [shifted, other] = isReverse(left.left) ? [left.left, left.right] : [left.right, left.left];
  const rest = procedure.insertBefore(instruction, opcode, bits, other, right);
  const restored = procedure.insertBefore(instruction, Opcode.And, bits, shifted.left, surviving);
  return procedure.rewrite(instruction, Opcode.Or, rest, restored);
}
