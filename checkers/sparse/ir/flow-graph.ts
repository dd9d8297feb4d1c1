/** Edits of the control-flow graph. An ordinary phi keeps exactly one source in each predecessor of its block. */
import { Opcode } from "./opcode.ts";
import type { Procedure } from "./procedure.ts";
import { type Block, Flag, NONE, type Value } from "./value.ts";

function dropPredecessor(block: Block, predecessor: Block): void {
  block.predecessors.splice(block.predecessors.lastIndexOf(predecessor), 1);
}

function noteRemovedEdge(procedure: Procedure): void {
  procedure.edgeRemoved = true;
  procedure.dominatorsAreStale = true;
  procedure.edits++;
}

/** Removes the phi sources in `block` that no path leads from any more. */
function removeStrandedSources(procedure: Procedure, block: Block): void {
  for (let source = block.first; source !== undefined; source = source.next) {
    const { phi } = source;
    if (phi?.block === undefined || source.block !== block) {
      continue;
    }
    if ((phi.flags & Flag.Distant) === 0 && !block.successors.includes(phi.block)) {
      procedure.remove(source);
    }
  }
}

/** Makes one edge lead to `target`, which must need nothing that the block now skipped would have given it. */
export function redirectEdge(procedure: Procedure, block: Block, edge: number, target: Block): void {
  dropPredecessor(block.successors[edge], block);
  block.successors[edge] = target;
  target.predecessors.push(block);
  removeStrandedSources(procedure, block);
  noteRemovedEdge(procedure);
}

/** Leaves a block with only these of its edges. */
export function keepSuccessors(procedure: Procedure, block: Block, kept: Block[]): void {
  const spared = [...kept];
  for (const successor of block.successors) {
    const index = spared.indexOf(successor);
    if (index >= 0) {
      spared.splice(index, 1);
    } else {
      dropPredecessor(successor, block);
    }
  }
  block.successors = kept;
  block.terminator.flags = Flag.None;
  block.terminator.bits = 0;
  removeStrandedSources(procedure, block);
  noteRemovedEdge(procedure);
}

/** Makes a block always go to `target`, one of its successors. */
export function convertToJump(procedure: Procedure, block: Block, target: Block): true {
  keepSuccessors(procedure, block, [target]);
  return procedure.rewrite(block.terminator, Opcode.Jump, NONE);
}

export function removeUnreachableBlocks(procedure: Procedure): void {
  if (!procedure.edgeRemoved) {
    return;
  }
  procedure.edgeRemoved = false;
  const reached = procedure.newStamp();
  const queue = [procedure.blocks[0]];
  queue[0].stamp = reached;
  for (const block of queue) {
    for (const successor of block.successors) {
      if (successor.stamp !== reached) {
        successor.stamp = reached;
        queue.push(successor);
      }
    }
  }
  if (queue.length === procedure.blocks.length) {
    return;
  }
  for (let index = procedure.blocks.length - 1; index >= 0; index--) {
    const block = procedure.blocks[index];
    if (block.stamp !== reached) {
      discard(procedure, block, undefined);
    } else if (block.predecessors.some((predecessor) => predecessor.stamp !== reached)) {
      block.predecessors = block.predecessors.filter((predecessor) => predecessor.stamp === reached);
    }
  }
  forgetRemovedBlocks(procedure);
}

/** Removes a block that no edge leads to any more, at once, so that the phis after it can fold in the same sweep. */
export function discardIfOrphaned(procedure: Procedure, block: Block): void {
  if (block.predecessors.length === 0 && block !== procedure.blocks[0]) {
    for (const successor of block.successors) {
      dropPredecessor(successor, block);
    }
    block.successors = [];
    discard(procedure, block, undefined);
  }
}

/** Sorts the blocks, which must all be reachable, so that each follows its predecessors but for loops. */
export function sortInReversePostorder(procedure: Procedure): void {
  const seen = procedure.newStamp();
  const postorder: Block[] = [];
  const path: Block[] = [];
  // On the path, a block's `index` counts the successors that are still to be tried.
  const descend = (block: Block): void => {
    block.stamp = seen;
    block.index = block.successors.length;
    path.push(block);
  };
  descend(procedure.blocks[0]);
  while (path.length > 0) {
    const block = path[path.length - 1];
    if (block.index === 0) {
      postorder.push(block);
      path.pop();
    } else if (block.successors[--block.index].stamp !== seen) {
      descend(block.successors[block.index]);
    }
  }
  procedure.blocks = postorder.reverse();
}

function discard(procedure: Procedure, block: Block, replacement: Block | undefined): void {
  while (block.last !== undefined) {
    procedure.remove(block.last);
  }
  block.removed = true;
  block.replacement = replacement;
  procedure.dominatorsAreStale = true;
  procedure.edits++;
}

function forgetRemovedBlocks(procedure: Procedure): void {
  procedure.blocks = procedure.blocks.filter((block) => !block.removed);
}

/** Sends the predecessors of a block that only jumps straight to its target. */
function bypassIfEmpty(procedure: Procedure, block: Block): boolean {
  let instruction = block.first;
  while (instruction?.opcode === Opcode.InlinedCall) {
    instruction = instruction.next;
  }
  const target = block.successors[0];
  if (instruction?.opcode !== Opcode.Jump || target === block) {
    return false;
  }
  dropPredecessor(target, block);
  for (const predecessor of block.predecessors) {
    predecessor.successors[predecessor.successors.indexOf(block)] = target;
    target.predecessors.push(predecessor);
  }
  discard(procedure, block, target);
  return true;
}

/** Appends a block to its only predecessor, if that has no other successor. The position of the upper one stays. */
function mergeUpwards(procedure: Procedure, block: Block): void {
  const top = block.predecessors[0];
  if (
    top === undefined ||
    top === block ||
    block.predecessors.length !== top.successors.length ||
    !block.predecessors.every((predecessor) => predecessor === top)
  ) {
    return;
  }
  procedure.remove(top.terminator);
  const phis: Value[] = [];
  for (let instruction = block.first; instruction !== undefined; instruction = block.first) {
    block.unlink(instruction);
    top.insert(instruction, undefined);
    if (instruction.opcode === Opcode.Phi && instruction.operands.length === 1) {
      phis.push(instruction);
    }
  }
  top.successors = block.successors;
  for (const { predecessors } of block.successors) {
    predecessors[predecessors.indexOf(block)] = top;
  }
  discard(procedure, block, top);
  for (const phi of phis) {
    if (phi.block !== undefined) {
      procedure.replace(phi, phi.operands[0].left);
    }
  }
}

/** The first tidying. Going backwards, each edge into a chain of empty blocks moves only once. */
export function packFreshBlocks(procedure: Procedure): void {
  for (let index = procedure.blocks.length - 1; index > 0; index--) {
    bypassIfEmpty(procedure, procedure.blocks[index]);
  }
  for (const block of procedure.blocks) {
    if (!block.removed && block.predecessors[0]?.terminator.opcode === Opcode.Jump) {
      mergeUpwards(procedure, block);
    }
  }
  forgetRemovedBlocks(procedure);
}

export function packBlocks(procedure: Procedure): void {
  for (const block of procedure.blocks) {
    if (!bypassIfEmpty(procedure, block)) {
      mergeUpwards(procedure, block);
    }
  }
  forgetRemovedBlocks(procedure);
}
