import type { Finding } from "../../checkers/checker.ts";
import type { Plan, PlannedTask } from "../app/plan.ts";
import { applyInlineIgnores, dropKnown } from "../gate/gate.ts";
import { canonicalPaths } from "./canonical-paths.ts";
import { classify } from "./classify.ts";
import { applyConfigSuppressions } from "./config-suppressions.ts";
import { hideForeignHeaders } from "./foreign-headers.ts";
import { dropRepeats } from "./repeats.ts";
import { findingKey, type Step, type TypedFinding } from "./step.ts";

export type Fate = "shown" | "suppressed" | "hidden";

export interface Stage {
  readonly name: string;
  /** What the summary calls the findings that this stage takes out; absent where they are not counted. */
  readonly removedAre?: Fate;
  /** Gives no step where the stage has no part in this run. */
  readonly start: (plan: Plan) => Step | undefined | Promise<Step | undefined>;
}

/**
 * The way of every finding, one line for each stage. Paths and types come first because all else goes by them.
 * A config's rules precede the hiding of headers, so that a rule in use has its hits. The stages that read sources
 * follow it, and `known` is last so that a baseline holds only what nothing else hides. All precede `repeats`, because
 * they depend on the file being checked: what one file's rules hide, another's may show.
 */
// biome-ignore format: a table
export const STAGES: readonly Stage[] = [
  { name: "paths", start: canonicalPaths },
  { name: "classify", start: () => classify },
  { name: "config", removedAre: "suppressed", start: () => applyConfigSuppressions },
  { name: "headers", removedAre: "hidden", start: ({ workspace }) => (workspace.request.options.headers === "all" ? undefined : hideForeignHeaders) },
  { name: "inline", removedAre: "suppressed", start: applyInlineIgnores },
  { name: "known", removedAre: "suppressed", start: dropKnown },
  { name: "repeats", start: dropRepeats },
];

export interface Pipeline {
  /** Takes one task's raw findings and gives those to show. */
  readonly pass: (findings: readonly Finding[], task: PlannedTask) => Promise<readonly TypedFinding[]>;
  /** How many distinct findings have met this fate. One that was shown for any file counts as shown. */
  readonly count: (fate: Fate) => number;
}

export async function startPipeline(plan: Plan, stages: readonly Stage[] = STAGES): Promise<Pipeline> {
  const steps: { step: Step; removedAre: Fate | undefined }[] = [];
  for (const { start, removedAre } of stages) {
    const step = await start(plan);
    if (step !== undefined) steps.push({ step, removedAre });
  }
  const fates = new Map<string, Fate>();

  async function pass(raw: readonly Finding[], task: PlannedTask): Promise<readonly TypedFinding[]> {
    let findings: readonly TypedFinding[] = raw;
    for (const { step, removedAre } of steps) {
      const kept = await step(findings, task);
      if (removedAre !== undefined && kept.length < findings.length) {
        const survivors = new Set(kept);
        const removed = findings.filter((finding) => !survivors.has(finding)).map(findingKey);
        for (const key of removed) fates.set(key, fates.get(key) ?? removedAre);
      }
      findings = kept;
    }
    for (const finding of findings) fates.set(findingKey(finding), "shown");
    return findings;
  }

  return { pass, count: (fate) => [...fates.values()].filter((each) => each === fate).length };
}
