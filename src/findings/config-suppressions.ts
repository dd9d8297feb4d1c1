import { hasType, type PipelineStep } from "./step.ts";

/** Applies `except` and `pervasive`. Every rule that matches gets the hit, so none seems unused because of another. */
export const applyConfigSuppressions: PipelineStep = (findings, { job, checkerRules }) =>
  findings.filter((finding) => {
    const matching = checkerRules.suppressions.filter(
      (rule) => hasType(finding, rule.type) && (rule.covers(finding.file) || rule.covers(job.unit.file)),
    );
    for (const rule of matching) rule.hits++;
    return matching.length === 0;
  });
