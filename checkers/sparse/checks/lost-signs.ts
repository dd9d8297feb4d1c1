/**
 * `-Wused-to-be-signed`: a value that was silently made unsigned is tested for being negative.
 *
 *     unsigned int length = read_length();
 *     if (length < 0)
 *
 * The optimiser would remove both the conversion and the test, so this looks at IR of its own.
 */
import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { irDiagnostics } from "../diagnostics/ir.ts";
import { linearise } from "../ir/linearise.ts";
import { Opcode } from "../ir/opcode.ts";
import { convertToSsa } from "../ir/optimise.ts";
import { type Block, Flag, isZero, type Value } from "../ir/value.ts";
import type { FunctionBody } from "../types/tree.ts";

/** What is tested for being negative, though it cannot be. */
function testedForSign({ opcode, left, right }: Value): Value | undefined {
  const isReversed = isZero(left);
  const tested = isReversed ? right : left;
  if (!isReversed && !isZero(right)) return undefined;
  const unsigned = isReversed ? [Opcode.Above, Opcode.BelowEqual] : [Opcode.Below, Opcode.AboveEqual];
  const signed = isReversed ? [Opcode.Greater, Opcode.LessEqual] : [Opcode.Less, Opcode.GreaterEqual];
  return unsigned.includes(opcode) || (signed.includes(opcode) && tested.opcode === Opcode.ZeroExtend)
    ? tested
    : undefined;
}

/** The value stored last at the address of a load, on the one path that leads to it. */
function storedBefore(load: Value): Value[] {
  const seen = new Set<Block>();
  let { block, previous } = load;
  while (block !== undefined && !seen.has(block)) {
    seen.add(block);
    for (; previous !== undefined; previous = previous.previous) {
      if (previous.opcode === Opcode.Store && previous.left === load.left && previous.offset === load.offset)
        return [previous.right];
    }
    block = block.predecessors.length === 1 ? block.predecessors[0] : undefined;
    previous = block?.last;
  }
  return [];
}

function sourcesOf(value: Value): readonly Value[] {
  switch (value.opcode) {
    case Opcode.Phi:
      return value.operands;
    case Opcode.Select:
      return [value.right, value.third];
    case Opcode.PhiSource:
    case Opcode.ZeroExtend:
    case Opcode.Truncate:
      return [value.left];
    case Opcode.Load:
      return storedBefore(value);
    default:
      return [];
  }
}

function findLostSign(tested: Value): Value | undefined {
  // The set grows while it is walked.
  const reached = new Set([tested]);
  for (const value of reached) {
    if (value.flags & Flag.LostSign) return value;
    for (const source of sourcesOf(value)) reached.add(source);
  }
  return undefined;
}

export function checkLostSigns(body: FunctionBody, pointerBits: number, diagnostics: DiagnosticList): void {
  const procedure = linearise(body, { pointerBits, marksLostSigns: true });
  convertToSsa(procedure, true);
  for (const block of procedure.blocks) {
    for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
      const tested = testedForSign(instruction);
      const conversion = tested && findLostSign(tested);
      if (conversion === undefined) continue;
      diagnostics.report(irDiagnostics.usedToBeSigned, instruction.position);
      diagnostics.note(conversion.position, "signed value source");
    }
  }
}
