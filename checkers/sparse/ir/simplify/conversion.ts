/** Rules for conversions. They move towards the operands, where they cancel. */
import { computeConversion, mask, signBit } from "../arithmetic.ts";
import { isComparison, isExtension, Opcode } from "../opcode.ts";
import { resizingOf } from "../operations.ts";
import type { Procedure } from "../procedure.ts";
import { hasConstant, isConstant, type Value } from "../value.ts";
import { narrowOperand, shiftCount } from "./bits.ts";

/** Makes the instruction convert `source` directly. */
function convertFrom(
  procedure: Procedure,
  instruction: Value,
  source: Value,
  sourceBits: number,
  signed: boolean,
): true {
  const opcode = resizingOf(sourceBits, instruction.bits, signed);
  if (opcode === Opcode.None) {
    return procedure.replace(instruction, source);
  }
  instruction.sourceBits = sourceBits;
  return procedure.rewrite(instruction, opcode, source);
}

/** Converts the operand of the instruction's operand instead. */
function convertInner(procedure: Procedure, instruction: Value, opcode: Opcode): Value {
  const converted = procedure.insertBefore(instruction, opcode, instruction.bits, instruction.left.left);
  converted.sourceBits = instruction.sourceBits;
  return converted;
}

export function simplifyConversion(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left: operand, bits, sourceBits } = instruction;
  if (opcode === Opcode.IntegerToPointer || opcode === Opcode.PointerToInteger) {
    return procedure.replace(instruction, operand);
  }
  if (opcode > Opcode.SignExtend && opcode !== Opcode.PointerCast) {
    return false;
  }
  if (isConstant(operand)) {
    return procedure.replace(
      instruction,
      procedure.constant(computeConversion(opcode, bits, sourceBits, operand.constant)),
    );
  }
  // The old value of `field++` is wider than the bit-field that it is converted from.
  if (opcode === Opcode.PointerCast || operand.bits !== sourceBits) {
    return (
      isExtension(operand.opcode) &&
      operand.sourceBits === sourceBits &&
      procedure.rewrite(instruction, opcode, operand.left)
    );
  }
  if (isComparison(operand.opcode) && (opcode !== Opcode.SignExtend || sourceBits > 1)) {
    instruction.sourceBits = operand.sourceBits;
    instruction.detail = operand.detail;
    return procedure.rewrite(instruction, operand.opcode, operand.left, operand.right);
  }
  return opcode === Opcode.Truncate
    ? simplifyTruncation(procedure, instruction)
    : simplifyExtension(procedure, instruction);
}

function simplifyTruncation(procedure: Procedure, instruction: Value): boolean {
  const { left: operand, bits } = instruction;
  if (operand.opcode === Opcode.Truncate || isExtension(operand.opcode)) {
    return convertFrom(procedure, instruction, operand.left, operand.sourceBits, operand.opcode === Opcode.SignExtend);
  }
  if (narrowOperand(procedure, instruction, mask(bits))) {
    return true;
  }
  if (operand.uses !== 1) {
    return false;
  }
  if (hasConstant(operand, Opcode.And)) {
    const kept = procedure.constant(operand.right.constant & mask(bits));
    return procedure.rewrite(instruction, Opcode.And, convertInner(procedure, instruction, Opcode.Truncate), kept);
  }
  return (
    operand.opcode === Opcode.Not &&
    procedure.rewrite(instruction, Opcode.Not, convertInner(procedure, instruction, Opcode.Truncate))
  );
}

function simplifyExtension(procedure: Procedure, instruction: Value): boolean {
  const { opcode, left: operand, bits, sourceBits } = instruction;
  const signed = opcode === Opcode.SignExtend;
  if (operand.opcode === opcode || operand.opcode === Opcode.ZeroExtend) {
    return convertFrom(procedure, instruction, operand.left, operand.sourceBits, operand.opcode === Opcode.SignExtend);
  }
  if (
    hasConstant(operand, Opcode.And) &&
    operand.uses === 1 &&
    (!signed || operand.right.constant < signBit(sourceBits))
  ) {
    return procedure.rewrite(
      instruction,
      Opcode.And,
      convertInner(procedure, instruction, Opcode.ZeroExtend),
      operand.right,
    );
  }
  if (operand.opcode !== Opcode.Truncate || operand.sourceBits !== bits) {
    return false;
  }
  const source = operand.left;
  if (!signed) {
    return procedure.rewrite(instruction, Opcode.And, source, procedure.constant(mask(sourceBits)));
  }
  return (
    source.opcode === Opcode.ShiftRightLogical &&
    shiftCount(source) === bits - sourceBits &&
    procedure.rewrite(instruction, Opcode.ShiftRightArithmetic, source.left, source.right)
  );
}
