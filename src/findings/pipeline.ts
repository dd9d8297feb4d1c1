import type { Finding } from "../../checkers/checker.ts";
import type { PlannedTask } from "../workspace/plan.ts";
import { findingKey, type PipelineStep, type TypedFinding } from "./step.ts";

export type Fate = "shown" | "suppressed" | "hidden";

export interface Stage {
  readonly name: string;
  /** What the summary calls the findings that this stage takes out; absent where they are not counted. */
  readonly removedAre?: Fate;
  /** Undefined where the stage has no part in this run. */
  readonly step: PipelineStep | undefined;
}

export interface Pipeline {
  /** Takes one task's raw findings and gives those to show. */
  readonly pass: (findings: readonly Finding[], task: PlannedTask) => Promise<readonly TypedFinding[]>;
  /** How many distinct findings have met this fate. One that was shown for any file counts as shown. */
  readonly count: (fate: Fate) => number;
}

export function startPipeline(stages: readonly Stage[]): Pipeline {
  const fates = new Map<string, Fate>();

  async function pass(raw: readonly Finding[], task: PlannedTask): Promise<readonly TypedFinding[]> {
    let findings: readonly TypedFinding[] = raw;
    for (const { step, removedAre } of stages) {
      if (step === undefined) continue;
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
