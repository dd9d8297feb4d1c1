/** Rules for sums, products, quotients and the bitwise operations. Each returns whether it changed something. */
import { computeBinary, mask, signBit } from "../arithmetic.ts";
import { isCommutative, isComparison, isShift, Opcode, opposite } from "../opcode.ts";
import type { Procedure } from "../procedure.ts";
import { hasConstant, isConstant, isZero, type Value } from "../value.ts";
import { narrowOperand, possibleBits } from "./bits.ts";
import { orderOperands } from "./operand-order.ts";
import { simplifyShift } from "./shift.ts";

function wrapped(procedure: Procedure, { bits }: Value, number: bigint): Value {
  return procedure.constant(BigInt.asUintN(bits, number));
}

export function simplifyBinary(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left, right, bits } = instruction;
  if (isConstant(left) && isConstant(right)) {
    const result = computeBinary(opcode, bits, left.constant, right.constant);
    return result !== undefined && procedure.replace(instruction, procedure.constant(result));
  }
  if (isShift(opcode)) {
    return simplifyShift(procedure, instruction);
  }
  if (isCommutative(opcode) && orderOperands(procedure, instruction)) {
    return true;
  }
  if (isConstant(right)) {
    return simplifyIdentity(procedure, instruction) || combineConstants(procedure, instruction);
  }
  switch (opcode) {
    case Opcode.Add:
      return (
        simplifySum(procedure, instruction, left, right) ||
        simplifySum(procedure, instruction, right, left) ||
        factor(procedure, instruction)
      );
    case Opcode.Subtract:
      return simplifyDifference(procedure, instruction);
    case Opcode.Multiply:
      return liftConstant(procedure, instruction, left, right) || liftConstant(procedure, instruction, right, left);
    case Opcode.And:
    case Opcode.Or:
    case Opcode.Xor:
      return simplifyBitwise(procedure, instruction) || factor(procedure, instruction);
    default:
      return false;
  }
}

/** The constant on the right is 0, 1 or all ones, or a mask that changes nothing. */
function simplifyIdentity(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left, right, bits } = instruction;
  const number = right.constant;
  const allOnes = number === mask(bits);
  switch (opcode) {
    case Opcode.Add:
      return number === 0n && procedure.replace(instruction, left);
    case Opcode.Subtract:
      return procedure.rewrite(instruction, Opcode.Add, left, wrapped(procedure, instruction, -number));
    case Opcode.Multiply:
      if (number <= 1n) {
        return procedure.replace(instruction, number === 0n ? right : left);
      }
      return allOnes && procedure.rewrite(instruction, Opcode.Negate, left);
    case Opcode.DivideSigned:
    case Opcode.DivideUnsigned:
      if (number === 1n) {
        return procedure.replace(instruction, left);
      }
      return allOnes && opcode === Opcode.DivideSigned && procedure.rewrite(instruction, Opcode.Negate, left);
    case Opcode.And: {
      const possible = possibleBits(left, bits);
      if ((possible & number) === 0n) {
        return procedure.replace(instruction, procedure.constant(0n));
      }
      if ((possible & number) === possible) {
        return procedure.replace(instruction, left);
      }
      return combineConstants(procedure, instruction) || narrowOperand(procedure, instruction, number);
    }
    case Opcode.Or:
      if (number === 0n) {
        return procedure.replace(instruction, left);
      }
      return (possibleBits(left, bits) | number) === number && procedure.replace(instruction, right);
    case Opcode.Xor:
      if (number === 0n) {
        return procedure.replace(instruction, left);
      }
      return allOnes && procedure.rewrite(instruction, Opcode.Not, left);
    default:
      return number === 1n && procedure.replace(instruction, procedure.constant(0n));
  }
}

/** (x op C) op D is x op (C op D), and (C - x) + D is (C + D) - x. */
function combineConstants(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left, right, bits } = instruction;
  if (isCommutative(opcode) && hasConstant(left, opcode)) {
    const combined = computeBinary(opcode, bits, left.right.constant, right.constant) as bigint;
    return left !== instruction && procedure.rewrite(instruction, opcode, left.left, procedure.constant(combined));
  }
  if (opcode === Opcode.Add && left.opcode === Opcode.Subtract && isConstant(left.left)) {
    const sum = wrapped(procedure, instruction, left.left.constant + right.constant);
    return procedure.rewrite(instruction, Opcode.Subtract, sum, left.right);
  }
  return false;
}

/** (x op C) op y is (x op y) op C: constants travel outwards, where they meet. */
function liftConstant(procedure: Procedure, instruction: Value, inner: Value, other: Value): boolean {
  const { opcode, bits } = instruction;
  if (!hasConstant(inner, opcode) || inner.uses !== 1) {
    return false;
  }
  const rest = procedure.insertBefore(instruction, opcode, bits, inner.left, other);
  procedure.rewrite(instruction, opcode, rest, inner.right);
  simplifyBinary(procedure, rest);
  return true;
}

function simplifySum(procedure: Procedure, instruction: Value, one: Value, other: Value): boolean {
  if (one.opcode === Opcode.Negate) {
    return procedure.rewrite(instruction, Opcode.Subtract, other, one.left);
  }
  if (one.opcode === Opcode.Subtract && one.right === other) {
    return procedure.replace(instruction, one.left);
  }
  return liftConstant(procedure, instruction, one, other);
}

/** The other operand of a commutative operation that has `known` as one of its operands. */
export function partnerOf(operation: Value, known: Value): Value | undefined {
  return operation.left === known ? operation.right : operation.right === known ? operation.left : undefined;
}

function simplifyDifference(procedure: Procedure, instruction: Value): boolean {
  const { left, right, bits } = instruction;
  if (left === right) {
    return procedure.replace(instruction, procedure.constant(0n));
  }
  if (isZero(left)) {
    return procedure.rewrite(instruction, Opcode.Negate, right);
  }
  if (right.opcode === Opcode.Negate) {
    return procedure.rewrite(instruction, Opcode.Add, left, right.left);
  }
  if (isConstant(left)) {
    if (hasConstant(right, Opcode.Add)) {
      const difference = wrapped(procedure, instruction, left.constant - right.right.constant);
      return procedure.rewrite(instruction, Opcode.Subtract, difference, right.left);
    }
    if (right.opcode === Opcode.Subtract && isConstant(right.left)) {
      const difference = wrapped(procedure, instruction, left.constant - right.left.constant);
      return procedure.rewrite(instruction, Opcode.Add, right.right, difference);
    }
    return false;
  }
  const remaining = left.opcode === Opcode.Add ? partnerOf(left, right) : undefined;
  if (remaining !== undefined) {
    return procedure.replace(instruction, remaining);
  }
  const lacking = right.opcode === Opcode.Add ? partnerOf(right, left) : undefined;
  if (lacking !== undefined) {
    return procedure.rewrite(instruction, Opcode.Negate, lacking);
  }
  if (hasConstant(left, Opcode.Add) && left.uses === 1) {
    const rest = procedure.insertBefore(instruction, Opcode.Subtract, bits, left.left, right);
    return procedure.rewrite(instruction, Opcode.Add, rest, left.right);
  }
  if (hasConstant(right, Opcode.Add) && right.uses === 1) {
    const rest = procedure.insertBefore(instruction, Opcode.Subtract, bits, left, right.left);
    return procedure.rewrite(instruction, Opcode.Subtract, rest, right.right);
  }
  return false;
}

function simplifyBitwise(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left, right, bits } = instruction;
  if (left === right) {
    return procedure.replace(instruction, opcode === Opcode.Xor ? procedure.constant(0n) : left);
  }
  if ((left.opcode === Opcode.Not && left.left === right) || (right.opcode === Opcode.Not && right.left === left)) {
    return procedure.replace(instruction, procedure.constant(opcode === Opcode.And ? 0n : mask(bits)));
  }
  if (!isComparison(left.opcode) || left.left !== right.left || left.sourceBits !== right.sourceBits) {
    return false;
  }
  if (right.opcode === opposite(left.opcode) && left.right === right.right) {
    return procedure.replace(instruction, procedure.constant(opcode === Opcode.And ? 0n : 1n));
  }
  return (
    opcode === Opcode.And &&
    (joinRange(procedure, instruction, left, right) || joinRange(procedure, instruction, right, left))
  );
}

/** x > -1 and x <= C, for C not negative, is one unsigned comparison. */
function joinRange(procedure: Procedure, instruction: Value, lower: Value, upper: Value): boolean {
  const { sourceBits } = lower;
  if (
    !hasConstant(lower, Opcode.Greater) ||
    !hasConstant(upper, Opcode.LessEqual) ||
    lower.right.constant !== mask(sourceBits) ||
    upper.right.constant >= signBit(sourceBits)
  ) {
    return false;
  }
  instruction.sourceBits = sourceBits;
  return procedure.rewrite(instruction, Opcode.BelowEqual, upper.left, upper.right);
}

function distributes(inner: Opcode, outer: Opcode): boolean {
  if (outer === Opcode.Add) {
    return inner === Opcode.Multiply;
  }
  return isShift(inner) || inner === (outer === Opcode.And ? Opcode.Or : Opcode.And);
}

/** (a * x) + (b * x) is (a + b) * x, and likewise wherever one operation distributes over another. */
function factor(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left, right, bits } = instruction;
  const inner = left.opcode;
  if (inner !== right.opcode || !distributes(inner, opcode) || left.uses !== 1 || right.uses !== 1) {
    return false;
  }
  // A shift that is out of range stays, to be reported.
  if (isShift(inner) && (left.right !== right.right || (isConstant(left.right) && left.right.constant >= bits))) {
    return false;
  }
  const common = partnerOf(right, left.right) === undefined ? left.left : left.right;
  const rightRest = partnerOf(right, common);
  if (rightRest === undefined) {
    return false;
  }
  const rest = procedure.insertBefore(instruction, opcode, bits, partnerOf(left, common) as Value, rightRest);
  instruction.type = left.type;
  return procedure.rewrite(instruction, inner, rest, common);
}

/** Negation and complement differ by one: ~x is -x - 1. */
export function simplifyUnary(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left: operand } = instruction;
  const bias = opcode === Opcode.Not ? -1n : 0n;
  if (isConstant(operand)) {
    return procedure.replace(instruction, wrapped(procedure, instruction, bias - operand.constant));
  }
  if (operand.opcode === opcode) {
    return procedure.replace(instruction, operand.left);
  }
  if (operand.opcode === Opcode.Not || operand.opcode === Opcode.Negate) {
    return procedure.rewrite(
      instruction,
      Opcode.Add,
      operand.left,
      wrapped(procedure, instruction, opcode === Opcode.Not ? -1n : 1n),
    );
  }
  if (hasConstant(operand, Opcode.Add)) {
    const start = wrapped(procedure, instruction, bias - operand.right.constant);
    return procedure.rewrite(instruction, Opcode.Subtract, start, operand.left);
  }
  if (operand.opcode === Opcode.Subtract && isConstant(operand.left)) {
    return procedure.rewrite(
      instruction,
      Opcode.Add,
      operand.right,
      wrapped(procedure, instruction, bias - operand.left.constant),
    );
  }
  if (opcode === Opcode.Negate) {
    return (
      operand.opcode === Opcode.Subtract && procedure.rewrite(instruction, Opcode.Subtract, operand.right, operand.left)
    );
  }
  return (
    hasConstant(operand, Opcode.Xor) &&
    procedure.rewrite(instruction, Opcode.Xor, operand.left, wrapped(procedure, instruction, ~operand.right.constant))
  );
}
