import type { PipelineStep, TypedFinding } from "../../findings/step.ts";
import { voucherOf } from "../../index/uses.ts";
import type { Workspace } from "../../workspace/workspace.ts";

/** Makes a missing `static` a safe fix where the index knows that no other file uses the symbol. */
export function vouchForFixes(workspace: Workspace): PipelineStep {
  const vouches = voucherOf(workspace);
  return async (findings, { job }) => {
    const judged: TypedFinding[] = [];
    for (const finding of findings) {
      const { fix, file } = finding;
      const isVouched =
        fix?.hidesSymbol !== undefined && file === job.unit.file && (await vouches(job, fix.hidesSymbol));
      judged.push(isVouched ? { ...finding, fix: { ...fix, isSafe: true } } : finding);
    }
    return judged;
  };
}
