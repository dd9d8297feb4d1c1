/** The term for an instruction that depends on nothing but its operands. */
import { isIntegerComparison, isSignedComparison, mirrored, Opcode } from "../ir/opcode.ts";
import type { Value } from "../ir/value.ts";
import { CastKind, ExpressionKind, Operator } from "../types/tree.ts";
import { TypeKind } from "../types/type.ts";
import { ANY, complement, NEGATIVE, NONZERO, type Range, union, ZERO } from "./ranges.ts";
import { type Term, TermKind, type Terms } from "./terms.ts";

const OPERATORS: Partial<Record<Opcode, Operator>> = {
  [Opcode.Add]: Operator.Add,
  [Opcode.Subtract]: Operator.Subtract,
  [Opcode.Multiply]: Operator.Multiply,
  [Opcode.DivideSigned]: Operator.Divide,
  [Opcode.DivideUnsigned]: Operator.Divide,
  [Opcode.RemainderSigned]: Operator.Remainder,
  [Opcode.RemainderUnsigned]: Operator.Remainder,
  [Opcode.ShiftLeft]: Operator.ShiftLeft,
  [Opcode.ShiftRightLogical]: Operator.ShiftRight,
  [Opcode.ShiftRightArithmetic]: Operator.ShiftRight,
  [Opcode.And]: Operator.And,
  [Opcode.Or]: Operator.Or,
  [Opcode.Xor]: Operator.Xor,
};

/** A constant that is too large to be exact is only a name. */
export function constantTerm(terms: Terms, bits: bigint, width: number): Term {
  const small = Number(bits);
  const value = width >= 32 && small >= 2 ** 31 ? Number(BigInt.asIntN(width, bits)) : small;
  return Number.isSafeInteger(value) ? terms.constant(value) : terms.named(String(bits));
}

/** Unsigned, the negative numbers lie above all others. */
function below(bound: number, isSigned: boolean): Range {
  if (isSigned) return [-Infinity, bound - 1];
  if (bound >= 0) return bound === 0 ? [] : [0, bound - 1];
  return union([-Infinity, bound - 1], complement(NEGATIVE));
}

/** The values that pass a comparison with `bound`. */
export function satisfying(comparison: Opcode, bound: number): Range {
  const isSigned = isSignedComparison(comparison);
  switch (comparison) {
    case Opcode.Equal:
      return bound === 0 ? ZERO : [bound, bound];
    case Opcode.NotEqual:
      return bound === 0 ? NONZERO : complement([bound, bound]);
    case Opcode.Less:
    case Opcode.Below:
      return below(bound, isSigned);
    case Opcode.LessEqual:
    case Opcode.BelowEqual:
      return union(below(bound, isSigned), [bound, bound]);
    case Opcode.Greater:
    case Opcode.Above:
      return complement(union(below(bound, isSigned), [bound, bound]));
    default:
      return bound === 0 && !isSigned ? ANY : complement(below(bound, isSigned));
  }
}

function comparisonTerm(terms: Terms, opcode: Opcode, left: Term, right: Term): Term {
  if (right.kind === TermKind.Constant) return terms.test(left, satisfying(opcode, right.number));
  if (left.kind === TermKind.Constant) return terms.test(right, satisfying(mirrored(opcode), left.number));
  switch (opcode) {
    case Opcode.Equal:
      return terms.operation(Operator.Equal, left, right);
    case Opcode.NotEqual:
      return terms.test(terms.operation(Operator.Equal, left, right), ZERO);
    case Opcode.Less:
    case Opcode.Below:
      return terms.operation(Operator.Less, left, right);
    case Opcode.GreaterEqual:
    case Opcode.AboveEqual:
      return terms.test(terms.operation(Operator.Less, left, right), ZERO);
    default:
      return comparisonTerm(terms, mirrored(opcode), right, left);
  }
}

/** A bit-field has an address of its own here, so the instructions that take it out of its unit change nothing. */
function extractsField({ opcode, left }: Value): boolean {
  const isUnit = (value: Value): boolean => value.opcode === Opcode.Load && value.type?.kind === TypeKind.Bitfield;
  if (opcode === Opcode.ShiftRightLogical) return isUnit(left) && left.type?.plain.bitOffset !== 0;
  return isUnit(left) || (left.opcode === Opcode.ShiftRightLogical && extractsField(left));
}

/** In `long error = ...; return error;` the value is taken to be an error code, which fits an `int`. */
function narrowsResult({ origin, users }: Value): boolean {
  const isImplicit = origin?.kind === ExpressionKind.Cast && origin.how === CastKind.Implicit;
  return isImplicit && origin.operand.type.plain.signed && users.every(({ name }) => name === "return");
}

function truncated(terms: Terms, instruction: Value, value: Term): Term {
  const { bits } = instruction;
  if (extractsField(instruction) || value.kind === TermKind.Test) return value;
  if (bits === 32) return narrowsResult(instruction) ? value : terms.narrowed(value);
  return terms.operation(Operator.And, value, constantTerm(terms, (1n << BigInt(bits)) - 1n, 128));
}

/** `operand` gives the term for an operand of this width. */
export function operationTerm(terms: Terms, instruction: Value, operand: (value: Value, width: number) => Term): Term {
  const { opcode, bits, sourceBits } = instruction;
  const left = operand(instruction.left, sourceBits || bits);
  const operator = OPERATORS[opcode];
  if (opcode === Opcode.ShiftRightLogical && extractsField(instruction)) return left;
  if (operator !== undefined) {
    const right = operand(instruction.right, bits);
    if (instruction.origin?.kind !== ExpressionKind.Logical) return terms.operation(operator, left, right);
    if (operator === Operator.And) return terms.operation(Operator.LogicalAnd, left, right);
    // Written as the two branches of `a || b` are, once they have been joined.
    return terms.test(terms.operation(Operator.LogicalAnd, terms.test(left, ZERO), terms.test(right, ZERO)), ZERO);
  }
  if (isIntegerComparison(opcode)) return comparisonTerm(terms, opcode, left, operand(instruction.right, sourceBits));
  switch (opcode) {
    case Opcode.SymbolAddress:
    case Opcode.IntegerToPointer:
    case Opcode.PointerToInteger:
    case Opcode.PointerCast:
      return left;
    case Opcode.Truncate:
      return truncated(terms, instruction, left);
    case Opcode.ZeroExtend:
      return sourceBits === 32 ? terms.extended(left, 32) : left;
    case Opcode.SignExtend:
      return sourceBits < 32 ? terms.extended(left, -sourceBits) : left;
    case Opcode.Not:
      return terms.operation(Operator.Xor, left, terms.constant(-1));
    case Opcode.Negate:
      return terms.operation(Operator.Subtract, terms.zero, left);
    default:
      return floatTerm(terms, instruction, left, operand);
  }
}

/** Nothing is known of floating-point values, but that the same operation on the same operands gives the same. */
function floatTerm(terms: Terms, instruction: Value, left: Term, operand: (value: Value, width: number) => Term): Term {
  const { opcode, right, bits, detail } = instruction;
  if (detail.float !== undefined) return terms.load(terms.named(Object.values(detail.float).join()));
  if (opcode < Opcode.FloatEqual || opcode > Opcode.FloatNegate) return terms.unknown();
  const applied = terms.application(terms.named(`${opcode}.${bits}`), left);
  return right.opcode === Opcode.None ? applied : terms.application(applied, operand(right, bits));
}
