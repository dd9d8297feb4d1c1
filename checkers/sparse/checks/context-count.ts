/**
 * sparse's lock check: one counter for all locks, which must be the same on every path into a block,
 * never negative, and at the end what the function's annotations say. Only the first fault is reported.
 */
import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { type Imbalance, irDiagnostics } from "../diagnostics/ir.ts";
import { Opcode } from "../ir/opcode.ts";
import type { Procedure } from "../ir/procedure.ts";
import { type Block, Flag } from "../ir/value.ts";

function countAfter(block: Block, countBefore: number, diagnostics: DiagnosticList): number {
  let count = countBefore;
  for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
    const { opcode, flags, offset: amount } = instruction;
    if (opcode !== Opcode.Context) {
      continue;
    }
    if ((flags & Flag.Asserts) === 0) {
      count += amount;
    } else if (amount === 0 ? count !== 0 : count < amount) {
      diagnostics.report(irDiagnostics.contextCheckFailure, instruction.position);
    }
  }
  return count;
}

export function checkContextCount(procedure: Procedure, diagnostics: DiagnosticList): void {
  const { name, contexts } = procedure.variable;
  const onEntry = contexts.reduce((sum, { entry }) => sum + entry, 0);
  const onExit = contexts.reduce((sum, { exit }) => sum + exit, 0);
  if (onEntry < 0) {
    return;
  }
  const counts = new Map<Block, number>();
  const pending = [{ block: procedure.blocks[0], count: onEntry }];

  const visit = (block: Block, countBefore: number): Imbalance | undefined => {
    const known = counts.get(block);
    if (known !== undefined) {
      return known === countBefore ? undefined : "different lock contexts for basic block";
    }
    counts.set(block, countBefore);
    const count = countAfter(block, countBefore, diagnostics);
    if (count < 0) {
      return "unexpected unlock";
    }
    for (const successor of block.successors.toReversed()) {
      pending.push({ block: successor, count });
    }
    return block.terminator.opcode === Opcode.Return && count !== onExit ? "wrong count at exit" : undefined;
  };

  for (let step = pending.pop(); step !== undefined; step = pending.pop()) {
    const imbalance = visit(step.block, step.count);
    if (imbalance !== undefined) {
      diagnostics.report(irDiagnostics.contextImbalance, step.block.position, name, imbalance);
      return;
    }
  }
}
