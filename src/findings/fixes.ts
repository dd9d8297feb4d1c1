/** Which fixes stay with their findings, and how several are made together. */
import type { Finding, Fix, TextEdit, TextPosition } from "../../checkers/checker.ts";
import { isInside } from "../../checkers/support/files.ts";
import { groupBy } from "../base/collections.ts";
import { findingKey, type PipelineStep } from "./step.ts";

export function fixKey({ file, fix }: Finding): string {
  return JSON.stringify([file, fix?.edits]);
}

function compare(left: TextPosition, right: TextPosition): number {
  return left.line - right.line || left.character - right.character;
}

/** An insertion at the edge of another edit counts, since nothing says which of the two comes first. */
function overlap(one: TextEdit, other: TextEdit): boolean {
  const inserts = [one, other].some(({ start, end }) => compare(start, end) === 0);
  const gap = Math.max(compare(one.start, other.end), compare(other.start, one.end));
  return inserts ? gap <= 0 : gap < 0;
}

/** Of one file's fixes, those that overlap no earlier one. */
export function compatible<Item>(items: readonly Item[], fixOf: (item: Item) => Fix): Item[] {
  const takenByLine = new Map<number, TextEdit[]>();
  const linesOf = ({ start, end }: TextEdit): number[] =>
    Array.from({ length: end.line - start.line + 1 }, (_, offset) => start.line + offset);
  return items.filter((item) => {
    const placed = fixOf(item).edits.flatMap((edit) => linesOf(edit).map((line) => ({ edit, line })));
    if (placed.some(({ edit, line }) => takenByLine.get(line)?.some((other) => overlap(edit, other)))) return false;
    for (const { edit, line } of placed) takenByLine.set(line, [...(takenByLine.get(line) ?? []), edit]);
    return true;
  });
}

/**
 * Takes away a fix that would also mend a suppressed finding, or change a file outside the tree. Findings that print
 * alike are shown as one, which gets the edits of all.
 */
export const settleFixes: PipelineStep = (findings, { job }) => {
  const fixable = findings.filter(({ fix }) => fix !== undefined);
  if (fixable.length === 0) return findings;
  const sharing = groupBy(fixable, fixKey);
  const isAllowed = (finding: Finding): boolean =>
    !finding.foreign &&
    (finding.file === job.unit.file || isInside(job.tree.root, finding.file)) &&
    (sharing.get(fixKey(finding))?.length ?? 0) >= (finding.fix?.sharedBy ?? 1);
  const twins = groupBy(fixable.filter(isAllowed), findingKey);
  return findings.map(({ fix: _, ...finding }) => {
    const fixes = compatible(twins.get(findingKey(finding))?.flatMap(({ fix }) => fix ?? []) ?? [], (fix) => fix);
    if (fixes.length === 0) return finding;
    const [isSafe, edits] = [fixes.every((fix) => fix.isSafe), fixes.flatMap((fix) => fix.edits)];
    return { ...finding, fix: { ...fixes[0], isSafe, edits } };
  });
};
