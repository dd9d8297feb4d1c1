import type { Finding } from "../../../checkers/checker.ts";
import { isInside } from "../../../checkers/support/files.ts";
import { C_TEXT } from "../../../checkers/support/inert.ts";
import { ruleFor } from "../../config/rules.ts";
import type { Stage } from "../../findings/pipeline.ts";
import type { PipelineStep } from "../../findings/step.ts";
import type { Step } from "../../series/steps.ts";
import type { PlannedTask } from "../../workspace/plan.ts";
import type { StagesOf } from "../comparison/sides.ts";
import { stagesOf } from "../stages.ts";

/** A warning that a gate hides as a header's is the patch's own where the patch has changed a header. */
export function blamingHeaders({ touched }: Step): StagesOf {
  const changed = new Set(touched);
  const headers = touched.filter((file) => C_TEXT.test(file) && !file.endsWith(".c"));
  const isOwn = ({ file, foreign, owner = file }: Finding, { job, rules }: PlannedTask): boolean => {
    if (ruleFor(rules.exclude, owner)) return false;
    if (!changed.has(job.unit.file) || headers.includes(file)) return true;
    // All of a kernel's headers are in its tree.
    return foreign
      ? headers.length > 0 && job.tree.kernel === job.tree.root
      : headers.some((header) => isInside(owner, header));
  };
  const sparing =
    (hide: PipelineStep): PipelineStep =>
    async (findings, task) => {
      const shown = new Set(await hide(findings, task));
      return findings.filter((finding) => shown.has(finding) || isOwn(finding, task));
    };
  return (...given) =>
    stagesOf(...given).map(
      (stage): Stage => (stage.name === "headers" && stage.step ? { ...stage, step: sparing(stage.step) } : stage),
    );
}
