/** Dominators by the semi-NCA method of Georgiadis and Tarjan, without recursion. All blocks must be reachable. */
import type { Procedure } from "./procedure.ts";
import type { Block } from "./value.ts";

/** Lists the blocks in depth-first order, gives each its `index`, and fills in the index of its parent. */
function searchDepthFirst(procedure: Procedure, parents: Int32Array): Block[] {
  const seen = procedure.newStamp();
  const order: Block[] = [];
  const pending = [procedure.blocks[0]];
  const pendingParents = [0];
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    const parent = pendingParents.pop() as number;
    if (block.stamp === seen) {
      continue;
    }
    block.stamp = seen;
    block.index = order.length;
    parents[block.index] = parent;
    order.push(block);
    for (const successor of block.successors) {
      pending.push(successor);
      pendingParents.push(block.index);
    }
  }
  return order;
}

function findSemidominators(order: readonly Block[], parents: Int32Array): Int32Array {
  const semidominators = new Int32Array(order.length);
  // A forest of the blocks done so far, with compressed paths and the least semidominator along each.
  const ancestors = parents.slice();
  const least = new Int32Array(order.length);
  const path: number[] = [];
  for (let index = order.length - 1; index > 0; index--) {
    let best = parents[index];
    for (const { index: start } of order[index].predecessors) {
      if (start <= index) {
        best = Math.min(best, start);
        continue;
      }
      for (let step = start; ancestors[step] > index; step = ancestors[step]) {
        path.push(step);
      }
      for (let step = path.pop(); step !== undefined; step = path.pop()) {
        least[step] = Math.min(least[step], least[ancestors[step]]);
        ancestors[step] = ancestors[ancestors[step]];
      }
      best = Math.min(best, least[start]);
    }
    semidominators[index] = best;
    least[index] = best;
  }
  return semidominators;
}

export function updateDominators(procedure: Procedure): void {
  if (!procedure.dominatorsAreStale) {
    return;
  }
  procedure.dominatorsAreStale = false;
  const dominators = new Int32Array(procedure.blocks.length);
  const order = searchDepthFirst(procedure, dominators);
  const semidominators = findSemidominators(order, dominators);
  for (let index = 1; index < order.length; index++) {
    while (dominators[index] > semidominators[index]) {
      dominators[index] = dominators[dominators[index]];
    }
    order[index].dominator = order[dominators[index]];
  }
  const sizes = new Int32Array(order.length).fill(1);
  for (let index = order.length - 1; index > 0; index--) {
    sizes[dominators[index]] += sizes[index];
  }
  // Each block takes the next free stretch within its dominator's; `treeEnd` grows as they do.
  order[0].treeStart = 0;
  order[0].treeEnd = 1;
  for (let index = 1; index < order.length; index++) {
    const dominator = order[dominators[index]];
    order[index].treeStart = dominator.treeEnd;
    order[index].treeEnd = dominator.treeEnd + 1;
    dominator.treeEnd += sizes[index];
  }
}

export function dominates(upper: Block, lower: Block): boolean {
  return upper.treeStart <= lower.treeStart && lower.treeStart < upper.treeEnd;
}

/** For each block, by `treeStart`: the blocks where its dominance ends. */
export function dominanceFrontiers(procedure: Procedure): (Block[] | undefined)[] {
  const frontiers = new Array<Block[] | undefined>(procedure.blocks.length).fill(undefined);
  for (const join of procedure.blocks) {
    for (const predecessor of join.predecessors) {
      for (let block = predecessor; block !== join.dominator; block = block.dominator as Block) {
        const frontier = frontiers[block.treeStart] ?? [];
        if (frontier.at(-1) === join) {
          break;
        }
        frontier.push(join);
        frontiers[block.treeStart] = frontier;
      }
    }
  }
  return frontiers;
}
