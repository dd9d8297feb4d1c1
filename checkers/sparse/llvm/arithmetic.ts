/** Operations on numbers, and lane by lane on vectors of them. Nothing claims not to overflow: the graph wraps around. */
import { isComparison, isShift, Opcode } from "../ir/opcode.ts";
import { conversionOf } from "../ir/operations.ts";
import { type Type, TypeKind } from "../types/type.ts";
import { type Code, constant, type Operand, typed } from "./code.ts";
import { FLOAT, type Form, TRUTH, vectorForm } from "./types.ts";

const MNEMONICS: { readonly [opcode in Opcode]?: string } = {
  [Opcode.Add]: "add",
  [Opcode.Subtract]: "sub",
  [Opcode.Multiply]: "mul",
  [Opcode.And]: "and",
  [Opcode.Or]: "or",
  [Opcode.Xor]: "xor",
  [Opcode.DivideUnsigned]: "udiv",
  [Opcode.DivideSigned]: "sdiv",
  [Opcode.RemainderUnsigned]: "urem",
  [Opcode.RemainderSigned]: "srem",
  [Opcode.ShiftLeft]: "shl",
  [Opcode.ShiftRightLogical]: "lshr",
  [Opcode.ShiftRightArithmetic]: "ashr",
  [Opcode.Equal]: "icmp eq",
  [Opcode.NotEqual]: "icmp ne",
  [Opcode.Less]: "icmp slt",
  [Opcode.GreaterEqual]: "icmp sge",
  [Opcode.LessEqual]: "icmp sle",
  [Opcode.Greater]: "icmp sgt",
  [Opcode.Below]: "icmp ult",
  [Opcode.AboveEqual]: "icmp uge",
  [Opcode.BelowEqual]: "icmp ule",
  [Opcode.Above]: "icmp ugt",
  [Opcode.FloatEqual]: "fcmp oeq",
  [Opcode.FloatUnorderedNotEqual]: "fcmp une",
  [Opcode.FloatLess]: "fcmp olt",
  [Opcode.FloatUnorderedGreaterEqual]: "fcmp uge",
  [Opcode.FloatLessEqual]: "fcmp ole",
  [Opcode.FloatUnorderedGreater]: "fcmp ugt",
  [Opcode.FloatGreater]: "fcmp ogt",
  [Opcode.FloatUnorderedLessEqual]: "fcmp ule",
  [Opcode.FloatGreaterEqual]: "fcmp oge",
  [Opcode.FloatUnorderedLess]: "fcmp ult",
  [Opcode.Truncate]: "trunc",
  [Opcode.ZeroExtend]: "zext",
  [Opcode.SignExtend]: "sext",
  [Opcode.FloatToUnsigned]: "fptoui",
  [Opcode.FloatToSigned]: "fptosi",
  [Opcode.UnsignedToFloat]: "uitofp",
  [Opcode.SignedToFloat]: "sitofp",
  [Opcode.FloatAdd]: "fadd",
  [Opcode.FloatSubtract]: "fsub",
  [Opcode.FloatMultiply]: "fmul",
  [Opcode.FloatDivide]: "fdiv",
};

/** In the form of the left operand. A comparison gives one bit for each lane. */
export function operate(code: Code, opcode: Opcode, left: Operand, right: Operand = left): Operand {
  const { form } = left;
  const mnemonic = MNEMONICS[opcode] as string;
  if (opcode === Opcode.FloatNegate) return code.compute(form, `fneg ${typed(left)}`);
  if (opcode === Opcode.Not) return code.binary("xor", left, -1);
  if (opcode === Opcode.Negate) return code.binary("sub", code.as(constant(form, 0), form), left);
  if (isComparison(opcode))
    return code.binary(mnemonic, left, right, form.kind === "vector" ? vectorForm(TRUTH, form.length) : TRUTH);
  // The least number divided by -1 traps, and the graph may compute that though the program does not.
  const isByMinusOne = right.constant !== undefined && BigInt.asIntN(form.bits, right.constant) === -1n;
  if (isByMinusOne && opcode === Opcode.DivideSigned) return operate(code, Opcode.Negate, left);
  if (isByMinusOne && opcode === Opcode.RemainderSigned) return constant(form, 0);
  const result = code.binary(mnemonic, left, right);
  return isShift(opcode) && (right.constant ?? form.bits) >= form.bits ? code.freeze(result) : result;
}

export function applyConversion(code: Code, opcode: Opcode, value: Operand, form: Form): Operand {
  if (opcode === Opcode.FloatToFloat) {
    // Neither `_Float16` nor `__bf16` holds the other.
    const isSideways = form.bits === value.form.bits && form.name !== value.form.name;
    const wider = value.form.kind === "vector" ? vectorForm(FLOAT, value.form.length) : FLOAT;
    const source = isSideways ? code.convert("fpext", value, wider) : value;
    return code.convert(form.bits < source.form.bits ? "fptrunc" : "fpext", source, form);
  }
  const mnemonic = MNEMONICS[opcode];
  if (mnemonic === undefined) return code.as(value, form);
  const result = code.convert(mnemonic, value, form);
  return opcode === Opcode.FloatToSigned || opcode === Opcode.FloatToUnsigned ? code.freeze(result) : result;
}

export function isNonZero(code: Code, value: Operand): Operand {
  return code.compare(value.form.kind === "float" ? "une" : "ne", value, 0);
}

/** As C converts a real number, or each lane. */
export function convertNumber(code: Code, value: Operand, from: Type, to: Type, form: Form): Operand {
  return to.kind === TypeKind.Bool
    ? isNonZero(code, value)
    : applyConversion(code, conversionOf(from, to), value, form);
}
