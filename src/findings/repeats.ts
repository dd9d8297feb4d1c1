import { findingKey, type Step } from "./step.ts";

/** Lets each finding through once per run, however many files include its header. */
export function dropRepeats(): Step {
  const seen = new Set<string>();
  return (findings) => findings.filter((finding) => seen.size < seen.add(findingKey(finding)).size);
}
