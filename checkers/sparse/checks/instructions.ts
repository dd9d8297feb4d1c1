/** Checks that look at one instruction each. They run on optimised IR, so dead code is never reported. */
import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { irDiagnostics } from "../diagnostics/ir.ts";
import { isShift, Opcode } from "../ir/opcode.ts";
import { width } from "../ir/operations.ts";
import { isConstant, type Value } from "../ir/value.ts";
import type { AnalysisOptions } from "../options/options.ts";
import type { Variable } from "../types/tree.ts";
import { Modifier, Trait, type Type, TypeKind } from "../types/type.ts";

export type InstructionCheck = (instruction: Value, diagnostics: DiagnosticList, options: AnalysisOptions) => void;

/** Functions whose third argument is a number of bytes. */
export const BLOCK_FUNCTIONS = new Set(["memset", "memcpy", "copy_to_user", "copy_from_user"]);

export const checkAccess: InstructionCheck = ({ opcode, left: base, offset, bits, position }, diagnostics) => {
  if ((opcode !== Opcode.Load && opcode !== Opcode.Store) || base.opcode !== Opcode.Symbol) {
    return;
  }
  const { name, type, initializer, modifiers } = base.variable as Variable;
  const size = Math.ceil(width(type) / 8);
  // An initializer, here or in another file, can give a flexible array member its elements.
  const mayBeLonger = type.plain.traits & Trait.Flexible && (initializer !== undefined || modifiers & Modifier.Extern);
  if (size > 0 && (offset < 0 || (offset * 8 + bits > size * 8 && !mayBeLonger))) {
    diagnostics.report(irDiagnostics.invalidAccess, position, name || "<noident>", offset, size);
  }
};

function integerName(type: Type): string {
  const { kind, name, target } = type.plain;
  return kind !== TypeKind.Integer && target !== undefined ? integerName(target) : name;
}

export const checkShiftCount: InstructionCheck = ({ opcode, right, bits, type, position }, diagnostics) => {
  if (!isShift(opcode) || !isConstant(right) || right.constant < bits || type === undefined) {
    return;
  }
  // The count has lost its type; one that looks like a negative `int` or `long long` is taken for that.
  const count = BigInt.asIntN(right.constant >> 32n === 0n ? 32 : 64, right.constant);
  if (count < 0n) {
    diagnostics.report(irDiagnostics.shiftNegative, position, count);
  } else {
    diagnostics.report(irDiagnostics.shiftTooBig, position, count, integerName(type));
  }
};

export const checkByteCount: InstructionCheck = (
  { opcode, left: callee, operands, position },
  diagnostics,
  options,
) => {
  const name = opcode === Opcode.Call ? callee.variable?.name : undefined;
  if (name === undefined || !BLOCK_FUNCTIONS.has(name) || operands.length < 3) {
    return;
  }
  const count = operands[2];
  if (isConstant(count) && count.constant > options.memcpyMaxCount) {
    diagnostics.report(irDiagnostics.byteCount, position, name, count.constant);
  }
};

/** A `__range__` that could be proved has been removed. */
export const checkRange: InstructionCheck = ({ opcode, position }, diagnostics) => {
  if (opcode === Opcode.Range) {
    diagnostics.report(irDiagnostics.outOfRange, position);
  }
};

export const checkTruncation: InstructionCheck = ({ opcode, position }, diagnostics, { verbosity }) => {
  if (opcode === Opcode.Truncate && verbosity > 0) {
    diagnostics.report(irDiagnostics.castDropsBits, position);
  }
};
