/**
 * The parts of a long file that a patch changes, for a checker that judges a line by its surroundings. checkpatch takes
 * seconds for a whole driver, and would say the same of the rest on both sides.
 */
import { diffArrays } from "diff";
import type { LineRange } from "../../../checkers/checker.ts";
import { linesWithEnds } from "../../../checkers/support/text.ts";
import { memoize } from "../../base/memoize.ts";
import type { Step } from "../../series/steps.ts";
import type { PlannedTask } from "../../workspace/plan.ts";
import { type Source, Sources } from "../../workspace/sources.ts";
import { mayChangeRules } from "./scope.ts";

/** A file of no more lines is checked whole, as is one that is mostly rewritten. */
const SHORT_FILE = 300;
const MOST_EDITS = 1000;
/** What is said of a definition may rest on a few lines of its neighbours. */
const MARGIN = 2;

/** Tells whether a line is blank and outside every definition and comment. */
function gapsIn({ lines, outline: { scopes, comments } }: Source): (line: number) => boolean {
  const commented = new Set<number>();
  for (const { firstLine, lastLine } of comments)
    for (let line = firstLine; line <= lastLine; line++) commented.add(line);
  return (line) => lines[line - 1] === "" && scopes[line] === undefined && !commented.has(line);
}

/**
 * Both sides are cut at the same unchanged gaps, so that what a cut makes a checker say is on both. The first part is
 * always kept, since its lines have rules of their own. Undefined where the whole file is to be checked.
 */
export function changedParts(before: Source, after: Source): [before: LineRange[], after: LineRange[]] | undefined {
  if (after.lines.length <= SHORT_FILE) return undefined;
  const [oldLines, newLines] = [before, after].map(({ text }) => linesWithEnds(text));
  const runs = diffArrays(oldLines, newLines, { maxEditLength: MOST_EDITS });
  if (runs === undefined) return undefined;

  const [isOldGap, isNewGap] = [before, after].map(gapsIn);
  const parts = [{ oldFirst: 1, first: 1, isKept: true }];
  let [oldLine, line] = [1, 1];
  for (const [index, { added, removed, count }] of runs.entries()) {
    if (added || removed) parts[parts.length - 1].isKept = true;
    else {
      const [from, to] = [index === 0 ? 0 : MARGIN, index === runs.length - 1 ? count - 1 : count - MARGIN];
      for (let offset = from; offset < to; offset++) {
        if (isOldGap(oldLine + offset) && isNewGap(line + offset))
          parts.push({ oldFirst: oldLine + offset + 1, first: line + offset + 1, isKept: false });
      }
    }
    if (!added) oldLine += count;
    if (!removed) line += count;
  }
  const rangesOf = (key: "oldFirst" | "first", end: number): LineRange[] =>
    parts.flatMap((part, index) =>
      part.isKept ? { first: part[key], last: (parts[index + 1]?.[key] ?? end) - 1 } : [],
    );
  return [rangesOf("oldFirst", oldLine), rangesOf("first", line)];
}

/** Gives one side's tasks the lines that matter. Where the patch may change the rules, all lines do. */
export function narrowerOf({
  touched,
  before,
  after,
}: Step): (tasks: readonly PlannedTask[], side: "before" | "after") => PlannedTask[] {
  const keepsRules = !mayChangeRules(touched);
  const edited = new Set(keepsRules ? touched.filter((file) => before.isFile(file) && after.isFile(file)) : []);
  const sides = [before, after].map((view) => new Sources(view));
  const partsOf = memoize((file: string) => changedParts(sides[0].get(file), sides[1].get(file)));
  const linesFor = ({ checker, job: { unit } }: PlannedTask, side: number): LineRange[] | undefined => {
    if (!edited.has(unit.file)) return undefined;
    if (checker.findsTheSame?.(sides[0].get(unit.file).text, sides[1].get(unit.file).text)) return [];
    return checker.readsPatches ? partsOf(unit.file)?.[side] : undefined;
  };
  return (tasks, side) =>
    tasks.map((task) => {
      const lines = linesFor(task, side === "before" ? 0 : 1);
      return lines === undefined ? task : { ...task, job: { ...task.job, lines } };
    });
}
