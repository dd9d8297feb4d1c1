/** Rules for comparisons. Against a constant, the canonical forms are ==, !=, <= and >. */
import type { DiagnosticList } from "../../diagnostics/diagnostic.ts";
import { irDiagnostics } from "../../diagnostics/ir.ts";
import { computeComparison, mask, signBit } from "../arithmetic.ts";
import {
  isComparison,
  isExtension,
  isIntegerComparison,
  isSignedComparison,
  Opcode,
  opposite,
  withoutSign,
} from "../opcode.ts";
import type { Procedure } from "../procedure.ts";
import { isConstant, type Value } from "../value.ts";
import { certainBits, possibleBits } from "./bits.ts";
import { orderOperands } from "./operand-order.ts";

function decide(procedure: Procedure, instruction: Value, truth: boolean): true {
  return procedure.replace(instruction, procedure.constant(truth ? 1n : 0n));
}

function compareTo(
  procedure: Procedure,
  instruction: Value,
  opcode: Opcode,
  operand: Value,
  bits: number,
  number: bigint,
): true {
  instruction.sourceBits = bits;
  return procedure.rewrite(instruction, opcode, operand, procedure.constant(BigInt.asUintN(bits, number)));
}

export function simplifyComparison(procedure: Procedure, instruction: Value, diagnostics: DiagnosticList): boolean {
  const { opcode, left, right, sourceBits } = instruction;
  if (!isIntegerComparison(opcode)) {
    return orderOperands(procedure, instruction);
  }
  if (isConstant(left) && isConstant(right)) {
    return decide(procedure, instruction, computeComparison(opcode, sourceBits, left.constant, right.constant));
  }
  if (left === right) {
    const truth = computeComparison(opcode, sourceBits, 0n, 0n);
    if (left.opcode > Opcode.Undefined) {
      diagnostics.report(irDiagnostics.selfComparison, instruction.position, truth);
    }
    return decide(procedure, instruction, truth);
  }
  if (orderOperands(procedure, instruction)) {
    return true;
  }
  if (isConstant(right)) {
    if (isExtension(left.opcode) && left.bits === sourceBits) {
      return compareUnextended(procedure, instruction);
    }
    return opcode <= Opcode.NotEqual
      ? simplifyEquality(procedure, instruction)
      : simplifyOrdering(procedure, instruction);
  }
  if (isExtension(left.opcode) && left.opcode === right.opcode && left.sourceBits === right.sourceBits) {
    instruction.sourceBits = left.sourceBits;
    return procedure.rewrite(
      instruction,
      left.opcode === Opcode.ZeroExtend ? withoutSign(opcode) : opcode,
      left.left,
      right.left,
    );
  }
  return false;
}

/** Compares what was extended, at its own width. */
function compareUnextended(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left: extension, right, sourceBits } = instruction;
  const { left: narrow, sourceBits: narrowBits } = extension;
  const signed = extension.opcode === Opcode.SignExtend;
  if (narrow.bits !== narrowBits && narrow.opcode > Opcode.Constant) {
    return false;
  }
  const number = signed ? BigInt.asIntN(sourceBits, right.constant) : right.constant;
  if (number === (signed ? BigInt.asIntN(narrowBits, number) : BigInt.asUintN(narrowBits, number))) {
    return compareTo(procedure, instruction, signed ? opcode : withoutSign(opcode), narrow, narrowBits, number);
  }
  const whenZero = computeComparison(opcode, sourceBits, 0n, right.constant);
  if (signed && opcode >= Opcode.Below) {
    // As unsigned numbers, the constant lies between the positive values and the negative ones.
    return compareTo(procedure, instruction, whenZero ? Opcode.Greater : Opcode.LessEqual, narrow, narrowBits, -1n);
  }
  return decide(procedure, instruction, whenZero);
}

function simplifyEquality(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left, right, sourceBits } = instruction;
  const number = right.constant;
  const possible = possibleBits(left, sourceBits);
  if ((number & ~possible) !== 0n || (certainBits(left) & ~number) !== 0n) {
    return decide(procedure, instruction, opcode === Opcode.NotEqual);
  }
  if (number > 1n) {
    return false;
  }
  const isSameTruth = (opcode === Opcode.NotEqual) === (number === 0n);
  if (isComparison(left.opcode)) {
    instruction.sourceBits = left.sourceBits;
    instruction.detail = left.detail;
    return procedure.rewrite(instruction, isSameTruth ? left.opcode : opposite(left.opcode), left.left, left.right);
  }
  if (possible === 1n && isSameTruth && sourceBits === instruction.bits) {
    return procedure.replace(instruction, left);
  }
  if (possible === 1n && number === 1n) {
    return compareTo(procedure, instruction, opposite(opcode), left, sourceBits, 0n);
  }
  if (left.opcode === Opcode.Truncate) {
    const masked = procedure.insertBefore(
      instruction,
      Opcode.And,
      left.sourceBits,
      left.left,
      procedure.constant(mask(left.bits)),
    );
    return compareTo(procedure, instruction, opcode, masked, left.sourceBits, number);
  }
  return false;
}

function simplifyOrdering(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left, right, sourceBits: bits } = instruction;
  const signed = isSignedComparison(opcode);
  const sign = signBit(bits);
  const possible = possibleBits(left, bits);
  const certain = certainBits(left);
  const signIsOpen = signed && (possible & sign) !== (certain & sign);
  const least = signIsOpen ? certain | sign : certain;
  const greatest = signIsOpen ? possible & ~sign : possible;
  const atLeast = computeComparison(opcode, bits, least, right.constant);
  if (atLeast === computeComparison(opcode, bits, greatest, right.constant)) {
    return decide(procedure, instruction, atLeast);
  }
  // From here on the question is on which side of `limit` the value lies; `atLeast` says which side is asked for.
  const unsigned = withoutSign(opcode);
  const isStrict = unsigned === Opcode.Below || unsigned === Opcode.AboveEqual;
  const limit = BigInt.asUintN(bits, isStrict ? right.constant - 1n : right.constant);
  const ask = (lowSide: Opcode, number: bigint): true =>
    compareTo(procedure, instruction, atLeast ? lowSide : opposite(lowSide), left, bits, number);
  const minimum = signed ? sign : 0n;
  const maximum = signed ? sign - 1n : mask(bits);
  if (limit === minimum || (limit === 0n && possible < sign)) {
    return ask(Opcode.Equal, limit);
  }
  if (limit === maximum - 1n) {
    return ask(Opcode.NotEqual, maximum);
  }
  if (!signed && limit === sign - 1n) {
    return ask(Opcode.Greater, -1n);
  }
  return isStrict && ask(signed ? Opcode.LessEqual : Opcode.BelowEqual, limit);
}
