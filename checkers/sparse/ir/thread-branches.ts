/**
 * Jump threading: an edge into a block whose branch is already decided on that edge goes straight to the outcome.
 * Blocks are never copied, so the block skipped must have no effects and define nothing that is needed later.
 */
import { convertToJump, redirectEdge } from "./flow-graph.ts";
import { Opcode } from "./opcode.ts";
import type { Procedure } from "./procedure.ts";
import { type Block, Flag, isConstant, type Value } from "./value.ts";

function hasEffects(block: Block): boolean {
  for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
    const { opcode } = instruction;
    if (
      (opcode >= Opcode.Call && opcode <= Opcode.Range) ||
      (opcode === Opcode.Load && instruction.flags & Flag.Volatile)
    ) {
      return true;
    }
  }
  return false;
}

/** Whether some path leads from the top of `start` to the top of a reader without passing a writer. */
function reachesReader(procedure: Procedure, start: Block, readers: Block[], writers: readonly Block[]): boolean {
  const seen = procedure.newStamp();
  for (const writer of writers) {
    writer.stamp = seen;
  }
  for (let block = readers.pop(); block !== undefined; block = readers.pop()) {
    if (block === start || !procedure.maySearch()) {
      return true;
    }
    for (const predecessor of block.predecessors) {
      if (predecessor.stamp !== seen) {
        predecessor.stamp = seen;
        readers.push(predecessor);
      }
    }
  }
  return false;
}

/** Whether the code from `target` on uses a value of `block`: with `ofPhis` one of its phis, and else any other. */
function needs(procedure: Procedure, target: Block, block: Block, ofPhis: boolean): boolean {
  const readers: Block[] = [];
  for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
    if ((instruction.opcode === Opcode.Phi) !== ofPhis) {
      continue;
    }
    const { phi } = instruction;
    if (phi?.block !== undefined) {
      const writers = phi.operands.map((source) => source.block as Block);
      if (reachesReader(procedure, target, [phi.block], writers)) {
        return true;
      }
    }
    for (const user of instruction.users) {
      if (user.block !== block && user.reads(instruction)) {
        readers.push(user.block as Block);
      }
    }
  }
  return reachesReader(procedure, target, readers, [block]);
}

/** The branch tests a phi of its own block: predecessors that supply a constant know where it will go. */
function threadConstantSources(procedure: Procedure, block: Block, phi: Value): boolean {
  if (!phi.operands.some((source) => isConstant(source.left)) || hasEffects(block)) {
    return false;
  }
  const isOpen = [false, true].map((truth) => {
    const target = block.successorWhen(truth);
    return target !== block && !needs(procedure, target, block, false) && !needs(procedure, target, block, true);
  });
  const edits = procedure.edits;
  for (const source of [...phi.operands]) {
    const from = source.block;
    const truth = source.left.constant !== 0n;
    if (from === undefined || from === block || !isConstant(source.left) || !isOpen[Number(truth)]) {
      continue;
    }
    if (from.terminator.opcode !== Opcode.Jump && from.terminator.opcode !== Opcode.Branch) {
      continue;
    }
    for (let edge = from.successors.indexOf(block); edge >= 0; edge = from.successors.indexOf(block)) {
      redirectEdge(procedure, from, edge, block.successorWhen(truth));
    }
    if (source.block !== undefined && from.successors.length === 1 && !feedsPhi(procedure, source, phi)) {
      procedure.remove(source);
    }
  }
  return procedure.edits !== edits;
}

function feedsPhi(procedure: Procedure, source: Value, phi: Value): boolean {
  const writers = phi.operands.map((other) => other.block as Block);
  return reachesReader(procedure, (source.block as Block).successors[0], [phi.block as Block], writers);
}

/** One side of a branch leads to another branch on the same condition. */
function threadRepeatedTest(procedure: Procedure, block: Block, truth: boolean): void {
  const { opcode, left: condition } = block.terminator;
  if (opcode !== Opcode.Branch) {
    return;
  }
  const next = block.successorWhen(truth);
  if (next === block || next.terminator.opcode !== Opcode.Branch || next.terminator.left !== condition) {
    return;
  }
  const outcome = next.successorWhen(truth);
  // On a loop's back edge, the condition is about to be computed afresh.
  if (condition.block === next || outcome === next) {
    return;
  }
  if (hasEffects(next) || needs(procedure, outcome, next, false)) {
    if (next.predecessors.length === 1) {
      convertToJump(procedure, next, outcome);
    }
  } else if (!needs(procedure, outcome, next, true)) {
    redirectEdge(procedure, block, block.edgeWhen(truth), outcome);
  }
}

export function threadBranches(procedure: Procedure): void {
  for (const block of procedure.blocks) {
    const { opcode, left: condition } = block.terminator;
    if (opcode !== Opcode.Branch) {
      continue;
    }
    if (
      condition.opcode === Opcode.Phi &&
      condition.block === block &&
      threadConstantSources(procedure, block, condition)
    ) {
      continue;
    }
    threadRepeatedTest(procedure, block, true);
    threadRepeatedTest(procedure, block, false);
  }
}
