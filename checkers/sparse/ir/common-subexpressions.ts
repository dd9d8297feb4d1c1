/** Replaces an instruction by an equal one that dominates it, or hoists one of two that sibling blocks both have. */
import { order, type Real, toNumber } from "../language/real.ts";
import { dominates, updateDominators } from "./dominators.ts";
import { isComparison, isConversion, isDivision, isPure, Opcode } from "./opcode.ts";
import type { Procedure } from "./procedure.ts";
import { type Block, currentBlock, Flag, type Value } from "./value.ts";

/** How many equal instructions, none of which dominates the next, a later one is compared with. */
const CANDIDATES_TRIED = 32;

function hash(instruction: Value): number {
  const { opcode, left, right, third, operands } = instruction;
  let sum = opcode + Math.imul(left.id, 0x9e3779b1) + Math.imul(right.id, 0x85ebca6b) + Math.imul(third.id, 0x27d4eb2f);
  for (const source of operands) {
    sum = Math.imul(sum, 31) + source.left.id + Math.imul(source.block?.id ?? 0, 0x165667b1);
  }
  if (opcode === Opcode.LabelAddress || opcode === Opcode.FloatConstant) {
    const { label, float } = instruction.detail;
    sum += label === undefined ? (toNumber(float as Real) * 4093) | 0 : currentBlock(label).id << 8;
  }
  return sum & 0x3fffffff;
}

function areIdentical(one: Real, other: Real): boolean {
  return (
    one.negative === other.negative &&
    (order(one, other) === 0 || (one.numerator | one.denominator | other.numerator | other.denominator) === 0n)
  );
}

function areEqual(one: Value, other: Value): boolean {
  const { opcode } = one;
  if (opcode !== other.opcode || one.bits !== other.bits || one.type?.plain.format !== other.type?.plain.format) {
    return false;
  }
  switch (opcode) {
    case Opcode.FloatConstant:
      return areIdentical(one.detail.float as Real, other.detail.float as Real);
    case Opcode.LabelAddress:
      return currentBlock(one.detail.label as Block) === currentBlock(other.detail.label as Block);
    case Opcode.Phi:
      return (
        one.block === other.block &&
        ((one.flags ^ other.flags) & Flag.Distant) === 0 &&
        one.operands.length === other.operands.length &&
        one.operands.every(
          ({ left, block }, index) => left === other.operands[index].left && block === other.operands[index].block,
        )
      );
    default:
      return (
        one.left === other.left &&
        one.right === other.right &&
        one.third === other.third &&
        one.offset === other.offset &&
        (one.sourceBits === other.sourceBits || !(isComparison(opcode) || isConversion(opcode)))
      );
  }
}

function followsCall(instruction: Value): boolean {
  let other = instruction.previous;
  while (other !== undefined && other.opcode !== Opcode.Call) other = other.previous;
  return other !== undefined;
}

/** Makes one instruction serve for both if it can. `earlier` was met first. */
function unite(procedure: Procedure, earlier: Value, later: Value): void {
  const upper = earlier.block as Block;
  const lower = later.block as Block;
  if (dominates(upper, lower)) {
    procedure.replace(later, earlier);
    return;
  }
  if (dominates(lower, upper)) {
    procedure.replace(earlier, later);
    return;
  }
  const parent = upper.predecessors[0];
  if (upper.predecessors.length !== 1 || lower.predecessors.length !== 1 || lower.predecessors[0] !== parent) {
    return;
  }
  // A call above a division may be what keeps it from being reached with a zero.
  if (isDivision(earlier.opcode) && (followsCall(earlier) || followsCall(later))) {
    return;
  }
  procedure.replace(later, earlier);
  if (earlier.block !== undefined) {
    upper.unlink(earlier);
    parent.insert(earlier, parent.last);
  }
}

export function eliminateCommonSubexpressions(procedure: Procedure): void {
  updateDominators(procedure);
  const table = new Map<number, Value[]>();
  for (const block of procedure.blocks) {
    for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
      if (instruction.block !== block || !(isPure(instruction.opcode) || instruction.opcode === Opcode.Phi)) {
        continue;
      }
      const key = hash(instruction);
      const candidates = table.get(key);
      if (candidates === undefined) {
        table.set(key, [instruction]);
        continue;
      }
      const lowest = Math.max(candidates.length - CANDIDATES_TRIED, 0);
      for (let index = candidates.length - 1; index >= lowest && instruction.block !== undefined; index--) {
        const candidate = candidates[index];
        if (candidate.block !== undefined && areEqual(candidate, instruction)) {
          unite(procedure, candidate, instruction);
        }
      }
      if (instruction.block !== undefined) {
        candidates.push(instruction);
      }
    }
  }
}
