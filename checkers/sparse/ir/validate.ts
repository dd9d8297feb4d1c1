/** Checks the invariants that the passes rely on, for `-vir` and for tests. */
import { dominates, updateDominators } from "./dominators.ts";
import { isTerminator, Opcode } from "./opcode.ts";
import type { Procedure } from "./procedure.ts";
import { type Block, Flag, type Value } from "./value.ts";

function edgeCount(blocks: readonly Block[], wanted: Block): number {
  return blocks.filter((block) => block === wanted).length;
}

function* blockFaults(block: Block): Generator<string> {
  if (!isTerminator(block.terminator.opcode)) {
    yield "it has no terminator";
  }
  for (const other of new Set([...block.successors, ...block.predecessors])) {
    if (other.removed || edgeCount(block.successors, other) !== edgeCount(other.predecessors, block)) {
      yield `its edges to .L${other.id} are not mirrored there`;
    }
  }
}

function* instructionFaults(instruction: Value, block: Block, above: ReadonlySet<Value>): Generator<string> {
  const { opcode, left, right, third, operands } = instruction;
  if (isTerminator(opcode) && instruction !== block.last) {
    yield "a terminator is not last";
  }
  if (opcode === Opcode.Phi) {
    const homes = new Set(operands.map((source) => source.block));
    const isComplete = instruction.flags & Flag.Distant || block.predecessors.every((from) => homes.has(from));
    if (!isComplete || homes.has(undefined)) {
      yield `%r${instruction.id} lacks a source`;
    }
    return;
  }
  for (const operand of [left, right, third, ...operands].filter((value) => value.opcode >= Opcode.Add)) {
    const home = operand.block;
    if (home === undefined || !(home === block ? above.has(operand) : dominates(home, block))) {
      yield `%r${operand.id} is used where it is not defined`;
    }
  }
}

/** Throws at the first fault. All blocks must be reachable. */
export function validate(procedure: Procedure): void {
  updateDominators(procedure);
  for (const block of procedure.blocks) {
    const faults = [...blockFaults(block)];
    const above = new Set<Value>();
    for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
      faults.push(...instructionFaults(instruction, block, above));
      above.add(instruction);
    }
    if (faults.length > 0) {
      throw new Error(`invalid IR in .L${block.id} of '${procedure.variable.name}': ${faults[0]}`);
    }
  }
}
