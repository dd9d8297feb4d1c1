/** What the integer operations compute. Numbers are unsigned and below 2 ** bits. */
import { isDivision, isShift, Opcode } from "./opcode.ts";
import type { CaseRange } from "./value.ts";

const MASKS = Array.from({ length: 129 }, (_, bits) => (1n << BigInt(bits)) - 1n);

export function mask(bits: number): bigint {
  return MASKS[bits] ?? (1n << BigInt(bits)) - 1n;
}

export function signBit(bits: number): bigint {
  return mask(bits - 1) + 1n;
}

/** Absent where C leaves the result undefined. */
export function computeBinary(opcode: Opcode, bits: number, left: bigint, right: bigint): bigint | undefined {
  if ((isDivision(opcode) && right === 0n) || (isShift(opcode) && right >= bits)) {
    return undefined;
  }
  return BigInt.asUintN(bits, computeUnbounded(opcode, bits, left, right));
}

function computeUnbounded(opcode: Opcode, bits: number, left: bigint, right: bigint): bigint {
  switch (opcode) {
    case Opcode.Add:
      return left + right;
    case Opcode.Subtract:
      return left - right;
    case Opcode.Multiply:
      return left * right;
    case Opcode.And:
      return left & right;
    case Opcode.Or:
      return left | right;
    case Opcode.Xor:
      return left ^ right;
    case Opcode.DivideUnsigned:
      return left / right;
    case Opcode.RemainderUnsigned:
      return left % right;
    case Opcode.DivideSigned:
      return BigInt.asIntN(bits, left) / BigInt.asIntN(bits, right);
    case Opcode.RemainderSigned:
      return BigInt.asIntN(bits, left) % BigInt.asIntN(bits, right);
    case Opcode.ShiftLeft:
      return left << right;
    case Opcode.ShiftRightLogical:
      return left >> right;
    default:
      return BigInt.asIntN(bits, left) >> right;
  }
}

export function computeComparison(opcode: Opcode, bits: number, left: bigint, right: bigint): boolean {
  switch (opcode) {
    case Opcode.Equal:
      return left === right;
    case Opcode.NotEqual:
      return left !== right;
    case Opcode.Below:
      return left < right;
    case Opcode.BelowEqual:
      return left <= right;
    case Opcode.Above:
      return left > right;
    case Opcode.AboveEqual:
      return left >= right;
    case Opcode.Less:
      return BigInt.asIntN(bits, left) < BigInt.asIntN(bits, right);
    case Opcode.LessEqual:
      return BigInt.asIntN(bits, left) <= BigInt.asIntN(bits, right);
    case Opcode.Greater:
      return BigInt.asIntN(bits, left) > BigInt.asIntN(bits, right);
    default:
      return BigInt.asIntN(bits, left) >= BigInt.asIntN(bits, right);
  }
}

/** For conversions among integers and pointers. */
export function computeConversion(opcode: Opcode, bits: number, sourceBits: number, operand: bigint): bigint {
  const source = opcode === Opcode.SignExtend ? BigInt.asIntN(sourceBits, operand) : operand & mask(sourceBits);
  return BigInt.asUintN(bits, source);
}

/** The index of the successor that a switch takes. */
export function chooseCase(cases: readonly CaseRange[], bits: number, value: bigint): number {
  const index = cases.findIndex(
    ({ low, high }) => BigInt.asUintN(bits, value - low) <= BigInt.asUintN(bits, high - low),
  );
  return index < 0 ? cases.length : index;
}
