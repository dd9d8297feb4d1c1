import { warning } from "./diagnostic.ts";

export type Imbalance = "different lock contexts for basic block" | "unexpected unlock" | "wrong count at exit";

/** What is found on the IR, once dead code has gone and values are known. */
export const irDiagnostics = {
  contextImbalance: warning(
    "CONTEXT",
    (name: string, reason: Imbalance) => `context imbalance in '${name}' - ${reason}`,
    "context",
  ),
  contextCheckFailure: warning("CONTEXT", "context check failure"),
  byteCount: warning(
    "MEMCPY_MAX_COUNT",
    (callee: string, count: bigint) => `${callee} with byte count of ${count}`,
    "memcpy-max-count",
  ),
  outOfRange: warning("VALUE_RANGE", "value out of range"),
  shiftTooBig: warning(
    "SHIFT_COUNT_OVERFLOW",
    (count: bigint, type: string) => `shift too big (${count}) for type ${type}`,
    "shift-count-overflow",
  ),
  shiftNegative: warning(
    "SHIFT_COUNT_NEGATIVE",
    (count: bigint) => `shift count is negative (${count})`,
    "shift-count-negative",
  ),
  selfComparison: warning(
    "TAUTOLOGICAL_COMPARE",
    (truth: boolean) => `self-comparison always evaluates to ${truth}`,
    "tautological-compare",
  ),
  invalidAccess: warning(
    "INVALID_ACCESS",
    (name: string, offset: number, size: number) =>
      `invalid access ${offset < 0 ? "below" : "past the end of"} '${name}' (${offset} ${size})`,
  ),
  integerToPointer: warning(
    "INT_TO_POINTER_CAST",
    "non size-preserving integer to pointer cast",
    "int-to-pointer-cast",
  ),
  pointerToInteger: warning(
    "POINTER_TO_INT_CAST",
    "non size-preserving pointer to integer cast",
    "pointer-to-int-cast",
  ),
  usedToBeSigned: warning(
    "USED_TO_BE_SIGNED",
    "unsigned value that used to be signed checked against zero?",
    "used-to-be-signed",
  ),
  castDropsBits: warning("CAST_DROPS_BITS", "cast drops bits"),
};
