import { dirname } from "node:path";
import { isInside } from "../../checkers/support/files.ts";
import { ruleFor } from "../config/rules.ts";
import type { PipelineStep } from "./step.ts";

/** Hides warnings that are the fault of a header outside the nearest config's folder, or of one that is excluded. */
export const hideForeignHeaders: PipelineStep = (findings, { job, rules }) => {
  const ownFolder = dirname(rules.nearestConfig ?? job.unit.file);
  return findings.filter(({ severity, promoted, foreign, file, owner = file }) => {
    if (severity === "error" && !promoted) return true;
    return !foreign && !ruleFor(rules.exclude, owner) && (owner.endsWith(".c") || isInside(ownFolder, owner));
  });
};
