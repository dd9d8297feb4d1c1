/** One sweep over the instructions, applying to each the rules for its opcode until none fits. */
import type { DiagnosticList } from "../../diagnostics/diagnostic.ts";
import type { RangeCheck } from "../../types/tree.ts";
import { chooseCase } from "../arithmetic.ts";
import { convertToJump, discardIfOrphaned, keepSuccessors, removeUnreachableBlocks } from "../flow-graph.ts";
import { isComparison, isConversion, isIntegerBinary, Opcode } from "../opcode.ts";
import { numberOf } from "../operations.ts";
import { LARGEST_OFFSET } from "../paths.ts";
import type { Procedure } from "../procedure.ts";
import { type Block, currentBlock, Flag, hasConstant, isConstant, isZero, type Value } from "../value.ts";
import { simplifyBinary, simplifyUnary } from "./algebra.ts";
import { simplifyComparison } from "./comparison.ts";
import { simplifyConversion } from "./conversion.ts";
import { simplerCondition, simplifyPhi, simplifySelect } from "./select.ts";

/** Values in code that has just become unreachable can depend on themselves, and a rule could chase that for ever. */
const MOST_RULES_AT_ONCE = 16;

/** Moves a constant from the address of a load or store into its offset. */
function simplifyAccess(procedure: Procedure, access: Value): boolean {
  const address = access.left;
  if (!hasConstant(address, Opcode.Add)) {
    return false;
  }
  const offset = access.offset + Number(BigInt.asIntN(address.bits, address.right.constant));
  if (Math.abs(offset) > LARGEST_OFFSET) {
    return false;
  }
  access.offset = offset;
  return procedure.rewrite(access, access.opcode, address.left, access.right);
}

function simplifyBranch(procedure: Procedure, branch: Value, block: Block): boolean {
  const condition = branch.left;
  if (isConstant(condition) || block.successors[0] === block.successors[1]) {
    return convertToJump(procedure, block, block.successorWhen(!isZero(condition)));
  }
  const simpler = simplerCondition(condition);
  if (simpler === undefined) {
    return false;
  }
  branch.flags ^= simpler.inverted ? Flag.Inverted : Flag.None;
  return procedure.rewrite(branch, Opcode.Branch, simpler.value);
}

function simplifyComputedJump(procedure: Procedure, jump: Value, block: Block): boolean {
  const targetOf = ({ detail }: Value): Block | undefined => {
    const target = detail.label === undefined ? undefined : currentBlock(detail.label);
    return block.successors.find((successor) => successor === target);
  };
  const address = jump.left;
  if (address.opcode !== Opcode.Select) {
    const target = targetOf(address);
    return target !== undefined && convertToJump(procedure, block, target);
  }
  const whenTrue = targetOf(address.right);
  const whenFalse = targetOf(address.third);
  if (whenTrue === undefined || whenFalse === undefined || whenTrue === whenFalse) {
    return false;
  }
  keepSuccessors(procedure, block, [whenTrue, whenFalse]);
  return procedure.rewrite(jump, Opcode.Branch, address.left);
}

function isProvedInRange({ left, right, third, detail }: Value): boolean {
  if (!isConstant(left) || !isConstant(right) || !isConstant(third)) {
    return false;
  }
  const { value, low, high } = detail.range as RangeCheck;
  const number = numberOf(left.constant, value.type);
  return numberOf(right.constant, low.type) <= number && number <= numberOf(third.constant, high.type);
}

function simplify(procedure: Procedure, instruction: Value, block: Block, diagnostics: DiagnosticList): boolean {
  const { opcode, left } = instruction;
  if (procedure.removeIfUnused(instruction)) {
    return true;
  }
  if (isIntegerBinary(opcode)) {
    return simplifyBinary(procedure, instruction);
  }
  if (isComparison(opcode)) {
    return simplifyComparison(procedure, instruction, diagnostics);
  }
  if (isConversion(opcode)) {
    return simplifyConversion(procedure, instruction);
  }
  switch (opcode) {
    case Opcode.Not:
    case Opcode.Negate:
      return simplifyUnary(procedure, instruction);
    case Opcode.SymbolAddress:
      return procedure.replace(instruction, left);
    case Opcode.Select:
      return simplifySelect(procedure, instruction);
    case Opcode.Phi:
      return simplifyPhi(procedure, instruction);
    case Opcode.Load:
    case Opcode.Store:
      return simplifyAccess(procedure, instruction);
    case Opcode.Range:
      return isProvedInRange(instruction) && procedure.remove(instruction);
    case Opcode.Branch:
      return simplifyBranch(procedure, instruction, block);
    case Opcode.Switch:
      return (
        isConstant(left) &&
        convertToJump(
          procedure,
          block,
          block.successors[chooseCase(instruction.detail.cases ?? [], instruction.bits, left.constant)],
        )
      );
    case Opcode.ComputedJump:
      return simplifyComputedJump(procedure, instruction, block);
    default:
      return false;
  }
}

/** With `prunes`, dead blocks go during the sweep rather than after it. */
export function simplifyInstructions(procedure: Procedure, diagnostics: DiagnosticList, prunes: boolean): void {
  for (const block of procedure.blocks) {
    if (prunes) {
      discardIfOrphaned(procedure, block);
    }
    for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
      let rules = 0;
      while (
        instruction.block === block &&
        rules < MOST_RULES_AT_ONCE &&
        simplify(procedure, instruction, block, diagnostics)
      ) {
        rules++;
      }
    }
  }
  removeUnreachableBlocks(procedure);
}
