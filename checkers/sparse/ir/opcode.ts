/** Documentation/ir.md describes each of these. The order matters: the ranges below rely on it. */
export const enum Opcode {
  // Values that no instruction computes.
  None,
  Undefined,
  Constant,
  Symbol,
  Argument,
  AsmOutput,

  // Integer operations with two operands.
  Add,
  Multiply,
  And,
  Or,
  Xor,
  Subtract,
  DivideUnsigned,
  DivideSigned,
  RemainderUnsigned,
  RemainderSigned,
  ShiftLeft,
  ShiftRightLogical,
  ShiftRightArithmetic,

  // Comparisons, each next to its opposite.
  Equal,
  NotEqual,
  Less,
  GreaterEqual,
  LessEqual,
  Greater,
  Below,
  AboveEqual,
  BelowEqual,
  Above,
  FloatEqual,
  FloatUnorderedNotEqual,
  FloatLess,
  FloatUnorderedGreaterEqual,
  FloatLessEqual,
  FloatUnorderedGreater,
  FloatGreater,
  FloatUnorderedLessEqual,
  FloatGreaterEqual,
  FloatUnorderedLess,

  // Conversions.
  Truncate,
  ZeroExtend,
  SignExtend,
  FloatToUnsigned,
  FloatToSigned,
  UnsignedToFloat,
  SignedToFloat,
  FloatToFloat,
  IntegerToPointer,
  PointerToInteger,
  PointerCast,

  // Other operations that depend on nothing but their operands.
  Not,
  Negate,
  FloatAdd,
  FloatSubtract,
  FloatMultiply,
  FloatDivide,
  FloatNegate,
  FloatMultiplyAdd,
  FloatConstant,
  SymbolAddress,
  LabelAddress,
  Slice,
  Repeat,
  /** Only in a whole graph: the address of a member. */
  Member,
  Select,

  Phi,
  PhiSource,
  Load,
  Call,

  // Instructions without a value.
  Store,
  Asm,
  Context,
  Range,
  Entry,
  InlinedCall,

  // Marks, which only a whole graph has. They do nothing, and their operands are in `detail.shown`.
  InlineEntry,
  Declare,
  Discard,
  Annotation,

  // Terminators.
  Jump,
  Branch,
  Switch,
  ComputedJump,
  Return,
  Unreachable,
}

export function isIntegerBinary(opcode: Opcode): boolean {
  return opcode >= Opcode.Add && opcode <= Opcode.ShiftRightArithmetic;
}

/** These are associative too. */
export function isCommutative(opcode: Opcode): boolean {
  return opcode >= Opcode.Add && opcode <= Opcode.Xor;
}

export function isDivision(opcode: Opcode): boolean {
  return opcode >= Opcode.DivideUnsigned && opcode <= Opcode.RemainderSigned;
}

export function isShift(opcode: Opcode): boolean {
  return opcode >= Opcode.ShiftLeft && opcode <= Opcode.ShiftRightArithmetic;
}

export function isComparison(opcode: Opcode): boolean {
  return opcode >= Opcode.Equal && opcode <= Opcode.FloatUnorderedLess;
}

export function isIntegerComparison(opcode: Opcode): boolean {
  return opcode >= Opcode.Equal && opcode <= Opcode.Above;
}

export function isSignedComparison(opcode: Opcode): boolean {
  return opcode >= Opcode.Less && opcode <= Opcode.Greater;
}

export function isConversion(opcode: Opcode): boolean {
  return opcode >= Opcode.Truncate && opcode <= Opcode.PointerCast;
}

export function isExtension(opcode: Opcode): boolean {
  return opcode === Opcode.ZeroExtend || opcode === Opcode.SignExtend;
}

export function isPure(opcode: Opcode): boolean {
  return opcode >= Opcode.Add && opcode <= Opcode.Select;
}

/** A phi is left out: it gets its number when it is placed. */
export function needsRegister(opcode: Opcode): boolean {
  return opcode >= Opcode.AsmOutput && opcode <= Opcode.Call && opcode !== Opcode.Phi && opcode !== Opcode.PhiSource;
}

export function isMark(opcode: Opcode): boolean {
  return opcode >= Opcode.InlineEntry && opcode <= Opcode.Annotation;
}

export function isTerminator(opcode: Opcode): boolean {
  return opcode >= Opcode.Jump;
}

/** The comparison that holds exactly when this one does not. */
export function opposite(comparison: Opcode): Opcode {
  return Opcode.Equal + ((comparison - Opcode.Equal) ^ 1);
}

/** The same ordering, without regard to sign. */
export function withoutSign(comparison: Opcode): Opcode {
  return isSignedComparison(comparison) ? comparison + (Opcode.Below - Opcode.Less) : comparison;
}

const MIRROR_PAIRS: readonly (readonly [Opcode, Opcode])[] = [
  [Opcode.Less, Opcode.Greater],
  [Opcode.LessEqual, Opcode.GreaterEqual],
  [Opcode.Below, Opcode.Above],
  [Opcode.BelowEqual, Opcode.AboveEqual],
  [Opcode.FloatLess, Opcode.FloatGreater],
  [Opcode.FloatLessEqual, Opcode.FloatGreaterEqual],
  [Opcode.FloatUnorderedLess, Opcode.FloatUnorderedGreater],
  [Opcode.FloatUnorderedLessEqual, Opcode.FloatUnorderedGreaterEqual],
];
const MIRRORS = new Map([...MIRROR_PAIRS, ...MIRROR_PAIRS.map(([one, other]) => [other, one] as const)]);

/** The operation that gives the same result with the operands exchanged. */
export function mirrored(opcode: Opcode): Opcode {
  return MIRRORS.get(opcode) ?? opcode;
}
