/** Passes that take from a whole graph what the optimiser, or sparse, does not know. */
import { convertToJump, redirectEdge } from "./flow-graph.ts";
import { isMark, Opcode } from "./opcode.ts";
import type { Procedure } from "./procedure.ts";
import { Flag } from "./value.ts";

/** Removes what only describes the source. The function does what it did. */
export function dropMarks(procedure: Procedure): void {
  for (const block of procedure.blocks) {
    for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
      const { opcode, left, offset } = instruction;
      instruction.flags &= ~Flag.Speculative;
      if (isMark(opcode)) {
        block.unlink(instruction);
      } else if (opcode === Opcode.Member && offset === 0) {
        procedure.replace(instruction, left);
      } else if (opcode === Opcode.Member) {
        instruction.offset = 0;
        procedure.rewrite(instruction, Opcode.Add, left, procedure.constant(BigInt(offset)));
      }
    }
  }
}

/** sparse calls no cleanup function, and takes `asm goto` never to jump. Its count of locks depends on both. */
export function imitateSparse(procedure: Procedure): void {
  for (const { before, after } of procedure.asides) {
    if (!before.removed && !after.removed) redirectEdge(procedure, before, 0, after);
  }
  for (const block of procedure.blocks) {
    const { terminator, successors } = block;
    if (terminator.detail.asm !== undefined) convertToJump(procedure, block, successors[successors.length - 1]);
  }
}
