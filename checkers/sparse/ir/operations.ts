/** Which opcode a C operator or conversion becomes. */
import { Operator, type Variable } from "../types/tree.ts";
import { bitSize, Modifier, type Type, TypeKind } from "../types/type.ts";
import { Opcode } from "./opcode.ts";

type Variants = readonly [signed: Opcode, unsigned: Opcode, float: Opcode];

const VARIANTS: { readonly [operator in Operator]?: Variants } = {
  [Operator.Add]: [Opcode.Add, Opcode.Add, Opcode.FloatAdd],
  [Operator.Subtract]: [Opcode.Subtract, Opcode.Subtract, Opcode.FloatSubtract],
  [Operator.Multiply]: [Opcode.Multiply, Opcode.Multiply, Opcode.FloatMultiply],
  [Operator.Divide]: [Opcode.DivideSigned, Opcode.DivideUnsigned, Opcode.FloatDivide],
  [Operator.Remainder]: [Opcode.RemainderSigned, Opcode.RemainderUnsigned, Opcode.RemainderSigned],
  [Operator.ShiftLeft]: [Opcode.ShiftLeft, Opcode.ShiftLeft, Opcode.ShiftLeft],
  [Operator.ShiftRight]: [Opcode.ShiftRightArithmetic, Opcode.ShiftRightLogical, Opcode.ShiftRightLogical],
  [Operator.And]: [Opcode.And, Opcode.And, Opcode.And],
  [Operator.Or]: [Opcode.Or, Opcode.Or, Opcode.Or],
  [Operator.Xor]: [Opcode.Xor, Opcode.Xor, Opcode.Xor],
  [Operator.Equal]: [Opcode.Equal, Opcode.Equal, Opcode.FloatEqual],
  [Operator.NotEqual]: [Opcode.NotEqual, Opcode.NotEqual, Opcode.FloatUnorderedNotEqual],
  [Operator.Less]: [Opcode.Less, Opcode.Below, Opcode.FloatLess],
  [Operator.LessEqual]: [Opcode.LessEqual, Opcode.BelowEqual, Opcode.FloatLessEqual],
  [Operator.Greater]: [Opcode.Greater, Opcode.Above, Opcode.FloatGreater],
  [Operator.GreaterEqual]: [Opcode.GreaterEqual, Opcode.AboveEqual, Opcode.FloatGreaterEqual],
  [Operator.Negate]: [Opcode.Negate, Opcode.Negate, Opcode.FloatNegate],
  [Operator.Complement]: [Opcode.Not, Opcode.Not, Opcode.Not],
};

/** Zero for void and for what has no size. */
export function width(type: Type): number {
  return type.kind === TypeKind.Void ? 0 : Math.max(bitSize(type), 0);
}

export function isAutomatic(variable: Variable): boolean {
  return (
    (variable.modifiers & (Modifier.Static | Modifier.Extern | Modifier.TopLevel)) === 0 &&
    variable.type.kind !== TypeKind.Function
  );
}

export function isSigned(type: Type): boolean {
  return type.plain.signed;
}

/** The number that the bits of a constant of this type stand for. */
export function numberOf(bits: bigint, type: Type): bigint {
  return isSigned(type) ? BigInt.asIntN(width(type), bits) : bits;
}

export function opcodeOf(operator: Operator, operandType: Type): Opcode {
  const variants = VARIANTS[operator] as Variants;
  return variants[operandType.kind === TypeKind.Float ? 2 : isSigned(operandType) ? 0 : 1];
}

/** `void *` counts as an integer: only other pointers have conversions of their own. */
export function isTypedPointer(type: Type): boolean {
  return type.kind === TypeKind.Pointer
    ? type.plain.target?.kind !== TypeKind.Void
    : type.kind === TypeKind.Array || type.kind === TypeKind.Function;
}

/** An integer, a real floating type or a pointer: what one instruction works on. */
export function isRealOrPointer(type: Type): boolean {
  return type.kind >= TypeKind.Bool && type.kind <= TypeKind.Pointer;
}

/** Of several numbers, which no instruction works on. */
export function isComposite(type: Type): boolean {
  return type.kind === TypeKind.Complex || type.kind === TypeKind.Vector;
}

/** `Opcode.None` where the bits stay as they are. Not for conversions to `_Bool`, which compare. */
export function conversionOf(from: Type, to: Type): Opcode {
  if (to.kind === TypeKind.Float) {
    if (from.kind === TypeKind.Float) {
      return from.plain.format === to.plain.format ? Opcode.None : Opcode.FloatToFloat;
    }
    return isSigned(from) ? Opcode.SignedToFloat : Opcode.UnsignedToFloat;
  }
  if (from.kind === TypeKind.Float) {
    return isSigned(to) ? Opcode.FloatToSigned : Opcode.FloatToUnsigned;
  }
  if (isTypedPointer(to)) {
    return from.kind >= TypeKind.Pointer ? Opcode.PointerCast : Opcode.IntegerToPointer;
  }
  if (isTypedPointer(from)) {
    return to.kind === TypeKind.Pointer ? Opcode.None : Opcode.PointerToInteger;
  }
  return resizingOf(width(from), width(to), isSigned(from));
}

export function resizingOf(fromBits: number, toBits: number, signed: boolean): Opcode {
  if (toBits <= fromBits) {
    return toBits === fromBits ? Opcode.None : Opcode.Truncate;
  }
  return signed ? Opcode.SignExtend : Opcode.ZeroExtend;
}
