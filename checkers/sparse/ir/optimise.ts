/** The order of the passes. Which blocks survive, and so where a context imbalance is reported, depends on it. */
import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { eliminateCommonSubexpressions } from "./common-subexpressions.ts";
import { packBlocks, packFreshBlocks, removeUnreachableBlocks, sortInReversePostorder } from "./flow-graph.ts";
import { simplifyMemory } from "./memory.ts";
import type { Procedure } from "./procedure.ts";
import { promoteVariables } from "./promote.ts";
import { simplifyInstructions } from "./simplify/simplify.ts";
import { threadBranches } from "./thread-branches.ts";

/** Bounds the time on contrived input; the IR is valid after any round. Kernel functions need about 20 at most. */
const MOST_ROUNDS = 200;
/**
 * For this many rounds dead blocks stay until a sweep ends, which makes self-comparisons come out as in sparse.
 * After that they go at once, or a chain of branches that each decide the next would take a round per link.
 */
const PATIENT_ROUNDS = 6;

export function convertToSsa(procedure: Procedure, promotes: boolean): void {
  removeUnreachableBlocks(procedure);
  sortInReversePostorder(procedure);
  packFreshBlocks(procedure);
  if (promotes) {
    promoteVariables(procedure);
  }
}

/** Repeats the cheapest step that still changes something: values first, then blocks, then threading. */
export function optimise(procedure: Procedure, diagnostics: DiagnosticList): void {
  simplifyMemory(procedure);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const edits = procedure.edits;
    simplifyInstructions(procedure, diagnostics, round >= PATIENT_ROUNDS);
    eliminateCommonSubexpressions(procedure);
    simplifyMemory(procedure);
    if (procedure.edits === edits) {
      packBlocks(procedure);
    }
    if (procedure.edits === edits) {
      threadBranches(procedure);
      removeUnreachableBlocks(procedure);
    }
    if (procedure.edits === edits) {
      return;
    }
  }
}
