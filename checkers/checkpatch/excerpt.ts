/** For a job with `lines`: checkpatch gets only those, and its findings are moved back. */
import { readFileSync } from "node:fs";
import type { Finding, LineRange } from "../checker.ts";
import type { Subject } from "../support/groups.ts";

function numbersIn(ranges: readonly LineRange[]): number[] {
  return ranges.flatMap(({ first, last }) => Array.from({ length: last - first + 1 }, (_, offset) => first + offset));
}

/** Undefined where the whole file is checked. */
export function excerptOf({ job, source }: Subject): Uint8Array | undefined {
  if (job.lines === undefined || source.needsRecoding) return undefined;
  const lines = readFileSync(job.unit.file, "latin1").split(/(?<=\n)/);
  return Buffer.from(
    numbersIn(job.lines)
      .map((number) => lines[number - 1])
      .join(""),
    "latin1",
  );
}

export function inWholeFile(findings: Finding[], { job, source }: Subject): Finding[] {
  if (job.lines === undefined || source.needsRecoding) return findings;
  const numbers = numbersIn(job.lines);
  const moved = <Placed extends { readonly line: number }>(placed: Placed): Placed => ({
    ...placed,
    line: placed.line === 0 ? 0 : (numbers[placed.line - 1] ?? numbers[numbers.length - 1] + 1),
  });
  return findings.map((finding) => ({ ...moved(finding), ...(finding.edits && { edits: finding.edits.map(moved) }) }));
}
