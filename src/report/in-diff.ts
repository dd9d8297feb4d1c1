import { groupBy } from "../base/collections.ts";
import type { DiffLine } from "../series/diff.ts";
import type { ReportedLocation } from "./document.ts";

/** Gives the index of the line under which a finding belongs; undefined for one that lies outside the patch. */
export function placerIn(lines: readonly DiffLine[]): (finding: ReportedLocation) => number | undefined {
  const shown = [...lines.entries()].filter(([, { kind }]) =>
    ["preamble", "header", "added", "context"].includes(kind),
  );
  const byPlace = groupBy(shown, ([, { file, line }]) => `${line} ${file}`);
  // A finding about a whole file goes below the last of its header lines.
  return ({ file, line }) => byPlace.get(`${line} ${file}`)?.at(-1)?.[0];
}
