import { basename } from "node:path";
import type { Finding, Job, Outcome, RunContext } from "../checker.ts";
import { followJob } from "../sparse/adapter/check-job.ts";
import { FLOW_TYPES } from "../sparse/checks/flow/report.ts";

function isOwn({ type }: Finding): boolean {
  return FLOW_TYPES.some((own) => own === type);
}

/** An error in the code is sparse's to report. Here it only means that some paths could not be followed. */
export function checkFlowJob(job: Job, context: RunContext): Outcome {
  const outcome = followJob(job, context);
  const error = outcome.findings.find(
    (finding) => finding.severity === "error" && !finding.promoted && !isOwn(finding),
  );
  const hidden = error && `could not follow the code at ${basename(error.file)}:${error.line}: ${error.message}`;
  const findings = outcome.findings.filter(isOwn).map(
    ({ promoted, ...finding }): Finding => ({
      ...finding,
      checker: "flow",
      severity: "warning",
      continuations: finding.continuations.map((step) => ({ ...step, isStep: true })),
    }),
  );
  return { ...outcome, findings, gaps: [...(hidden === undefined ? [] : [hidden]), ...(outcome.gaps ?? [])] };
}
