import { findingKey, type PipelineStep } from "./step.ts";

/**
 * Lets each finding through once per run, however many files include its header and however many builds have it.
 * Its list of `builds` grows until the run ends.
 */
export function dropRepeats(): PipelineStep {
  const seen = new Map<string, string[]>();
  return (findings, { builds }) =>
    findings.flatMap((finding) => {
      const key = findingKey(finding);
      const earlier = seen.get(key);
      const list = earlier ?? [];
      seen.set(key, list);
      for (const build of builds ?? []) if (!list.includes(build)) list.push(build);
      return earlier !== undefined ? [] : builds === undefined ? finding : { ...finding, builds: list };
    });
}
