/** Outside checkers run only on opening and saving. In between, their findings follow the lines that they are about. */
import { diffArrays } from "diff";
import type { Finding, Fix, Location, TextPosition } from "../../checkers/checker.ts";
import { splitLines } from "../../checkers/support/text.ts";

/** Texts that differ in more lines than this are not worth comparing on each key. */
const MOST_CHANGES = 500;

/** Where a line is now; undefined if it was changed. Line 0, the whole file, stays. */
export type LineMap = (line: number) => number | undefined;

export function lineMap(then: string, now: string): LineMap {
  if (then === now) return (line) => line;
  const lines: (number | undefined)[] = [0];
  let next = 1;
  const changes = diffArrays(splitLines(then), splitLines(now), { maxEditLength: MOST_CHANGES }) ?? [];
  for (const { added, removed, count } of changes) {
    for (let index = 0; index < count && !added; index++) lines.push(removed ? undefined : next + index);
    if (!removed) next += count;
  }
  return (line) => lines[line];
}

/** Undefined unless all the lines that it edits have moved alike. */
function movedFix(fix: Fix, map: LineMap): Fix | undefined {
  const shifts = fix.edits.map(({ start, end }) => {
    const shift = (map(start.line) ?? Number.NaN) - start.line;
    for (let line = start.line; line <= end.line; line++) if (map(line) !== line + shift) return Number.NaN;
    return shift;
  });
  if (shifts.some(Number.isNaN)) return undefined;
  const edits = fix.edits.map(({ start, end, text }, index) => {
    const moved = ({ line, character }: TextPosition): TextPosition => ({ line: line + shifts[index], character });
    return { start: moved(start), end: moved(end), text };
  });
  return { ...fix, edits };
}

/** Drops those whose lines were changed. */
export function movedFindings(findings: readonly Finding[], mapOf: (file: string) => LineMap): Finding[] {
  const moved = (place: Location): Location => ({ ...place, line: mapOf(place.file)(place.line) ?? place.line });
  return findings.flatMap(({ fix: old, ...finding }) => {
    const line = mapOf(finding.file)(finding.line);
    if (line === undefined) return [];
    const fix = old && movedFix(old, mapOf(finding.file));
    const continuations = finding.continuations.map((each) =>
      each.location ? { ...each, location: moved(each.location) } : each,
    );
    return { ...finding, line, continuations, ...(fix && { fix }) };
  });
}
