import { dirname } from "node:path";
import { isInside } from "../../checkers/support/files.ts";
import type { Step } from "./step.ts";

/** Hides warnings about what is defined in a header outside the nearest config's folder. */
export const hideForeignHeaders: Step = (findings, { job, rules }) => {
  const ownFolder = dirname(rules.nearestConfig ?? job.unit.file);
  return findings.filter(({ severity, file, owner = file }) => {
    return severity === "error" || owner.endsWith(".c") || isInside(ownFolder, owner);
  });
};
