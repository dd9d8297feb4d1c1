/** Takes one folded function through the IR passes, prints it if asked, and runs the checks. */
import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { linearise } from "../ir/linearise.ts";
import { convertToSsa, optimise } from "../ir/optimise.ts";
import { planPasses } from "../ir/passes.ts";
import type { IrPrinter } from "../ir/print.ts";
import type { Procedure } from "../ir/procedure.ts";
import { validate } from "../ir/validate.ts";
import type { AnalysisOptions, PassName } from "../options/options.ts";
import type { FunctionBody } from "../types/tree.ts";
import { checkContextCount } from "./context-count.ts";
import {
  checkAccess,
  checkByteCount,
  checkRange,
  checkShiftCount,
  checkTruncation,
  type InstructionCheck,
} from "./instructions.ts";
import { checkLostSigns } from "./lost-signs.ts";

export interface CheckContext {
  readonly options: AnalysisOptions;
  readonly diagnostics: DiagnosticList;
  readonly printer: IrPrinter;
}

/** Operations that C leaves undefined, which are reported under `--emit=ir` too. */
const UNDEFINED_OPERATIONS = [checkAccess, checkShiftCount];
const DOUBTFUL_OPERATIONS = [checkByteCount, checkRange, checkTruncation];

function checkInstructions(procedure: Procedure, checks: readonly InstructionCheck[], context: CheckContext): void {
  for (const block of procedure.blocks) {
    for (let instruction = block.first; instruction !== undefined; instruction = instruction.next) {
      for (const check of checks) {
        check(instruction, context.diagnostics, context.options);
      }
    }
  }
}

export function checkFunction(body: FunctionBody, context: CheckContext): void {
  const { options, diagnostics } = context;
  const plan = planPasses(options.passFlags);
  const procedure = linearise(body, options.target.pointer.bits, diagnostics);
  const isLast = (pass: PassName): boolean => {
    if (plan.dumps.has(pass) || (pass === "final" && (options.emit === "ir" || options.dumps.has("entry")))) {
      context.printer.print(procedure);
    }
    if (pass !== "linearize" && options.dumps.has("ir")) {
      validate(procedure);
    }
    return pass === plan.last;
  };

  if (isLast("linearize")) {
    return;
  }
  convertToSsa(procedure, plan.promotes);
  if (isLast("mem2reg")) {
    return;
  }
  if (plan.optimises) {
    optimise(procedure, diagnostics);
  }
  isLast("final");
  checkInstructions(procedure, UNDEFINED_OPERATIONS, context);
  if (options.emit !== "ir") {
    checkInstructions(procedure, DOUBTFUL_OPERATIONS, context);
    if (options.warnings.has("used-to-be-signed")) checkLostSigns(body, options.target.pointer.bits, diagnostics);
    if (!options.preciseContext) {
      checkContextCount(procedure, diagnostics);
    }
  }
}
