/** The order in which the solver takes blocks: each after its predecessors, and a whole loop before what follows it. */
import type { Block } from "../ir/value.ts";

/** By `index`, in how many loops each block lies. */
function loopDepths(blocks: readonly Block[]): Int32Array {
  const depths = new Int32Array(blocks.length);
  const lastHead = new Int32Array(blocks.length).fill(-1);
  for (const { index: head, predecessors } of blocks) {
    const pending = predecessors.filter(({ index }) => index >= head);
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (block.index < head || lastHead[block.index] === head) continue;
      lastHead[block.index] = head;
      depths[block.index]++;
      if (block.index !== head) for (const predecessor of block.predecessors) pending.push(predecessor);
    }
  }
  return depths;
}

/** `blocks` are those of a whole graph, which come in reverse postorder. */
export function loopsFirst(blocks: readonly Block[]): Block[] {
  const depths = loopDepths(blocks);
  const awaited = new Int32Array(blocks.length);
  for (const { index, successors } of blocks) {
    for (const successor of successors) if (successor.index > index) awaited[successor.index]++;
  }
  const ordered: Block[] = [];
  const readyByDepth: Block[][] = [[blocks[0]]];
  while (readyByDepth.length > 0) {
    const block = readyByDepth.at(-1)?.pop();
    if (block === undefined) {
      readyByDepth.pop();
      continue;
    }
    ordered.push(block);
    for (let edge = block.successors.length - 1; edge >= 0; edge--) {
      const next = block.successors[edge];
      if (next.index <= block.index || --awaited[next.index] > 0) continue;
      readyByDepth[depths[next.index]] ??= [];
      readyByDepth[depths[next.index]].push(next);
    }
  }
  return ordered;
}
