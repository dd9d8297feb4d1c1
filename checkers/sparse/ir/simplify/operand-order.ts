import { mirrored, Opcode } from "../opcode.ts";
import type { Procedure } from "../procedure.ts";
import type { Value } from "../value.ts";

function rank({ opcode }: Value): number {
  switch (opcode) {
    case Opcode.Constant:
    case Opcode.FloatConstant:
      return 3;
    case Opcode.Symbol:
      return 2;
    case Opcode.Argument:
      return 1;
    default:
      return 0;
  }
}

/** Puts registers before arguments, symbols and constants, and the older first, so that equal forms look equal. */
export function orderOperands(procedure: Procedure, instruction: Value): boolean {
  const { left, right } = instruction;
  const difference = rank(left) - rank(right) || left.id - right.id;
  return difference > 0 && procedure.rewrite(instruction, mirrored(instruction.opcode), right, left);
}
