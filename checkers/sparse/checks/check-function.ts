/** Takes one folded function through the IR passes, prints it if asked, and runs the checks. */

import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { linearise } from "../ir/linearise.ts";
import { convertToSsa, optimise } from "../ir/optimise.ts";
import { planPasses } from "../ir/passes.ts";
import type { IrPrinter } from "../ir/print.ts";
import type { Procedure } from "../ir/procedure.ts";
import { dropMarks, imitateSparse } from "../ir/reduce.ts";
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
import { mayHaveFindings } from "./screening.ts";

export interface CheckContext {
  readonly options: AnalysisOptions;
  readonly diagnostics: DiagnosticList;
  readonly printer: IrPrinter;
  /** Each is shown the whole graph, before any pass changes it. Without any, less of it is built. */
  readonly readers: readonly ((graph: Procedure) => void)[];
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
  const { options, diagnostics, readers } = context;
  const isShown = options.emit !== undefined || options.dumps.size > 0 || options.passFlags.length > 0;
  if (!isShown && !mayHaveFindings(body, options)) return;
  const plan = planPasses(options.passFlags);
  const isWhole = readers.length > 0;
  const procedure = linearise(body, { pointerBits: options.target.pointer.bits, diagnostics, isWhole });
  if (isWhole) {
    for (const read of readers) read(procedure);
    dropMarks(procedure);
    imitateSparse(procedure);
  }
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
