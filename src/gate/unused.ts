/** `--unused`: the suppressions that no longer match anything. */

import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isInside } from "../../checkers/support/files.ts";
import { memoize } from "../base/memoize.ts";
import { counted, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { printable } from "../base/printable.ts";
import { PACKAGE_CONFIG } from "../config/cascade.ts";
import { quoteWord } from "../config/cfg-format.ts";
import type { FileRule, Origin, Suppression } from "../config/rules.ts";
import { tagOf } from "../findings/step.ts";
import { sourcesBelow } from "../workspace/named-paths.ts";
import type { Plan } from "../workspace/plan.ts";
import { BASELINE_NAME, formatEntry } from "./baseline/format.ts";
import type { Coverage } from "./coverage.ts";
import { gateOf } from "./gate.ts";
import { INLINE_MARKER } from "./ignore-comments.ts";

interface Unused extends Origin {
  readonly text: string;
}

function unusedRules({ tasks }: Plan, coverage: Coverage): Unused[] {
  const filesBelow = memoize((folder: string) => [...sourcesBelow(folder, /./)]);
  const isSettled = (rule: Suppression, root: string): boolean => {
    const tag = tagOf(rule);
    const own = dirname(rule.origin.file);
    const folder = own === join(root, "scripts") ? root : own;
    if (coverage.checkedAllIn(tag, folder) && rule.files === undefined) return true;
    if (!coverage.ran(tag) || rule.files === undefined) return false;
    const named = resolve(own, rule.files);
    const outside = !isInside(folder, named) && existsSync(named) ? [named] : [];
    const isKnown = (file: string): boolean => /\.[ch]$/.test(file) || coverage.isDue(tag, file);
    const covered = [...filesBelow(folder).filter(rule.covers).filter(isKnown), ...outside];
    const sources = covered.filter((file) => file.endsWith(".c") || coverage.isDue(tag, file));
    // A rule that covers nothing we know of names a file that is gone, or something other than C.
    if (covered.length === 0 && existsSync(named)) return coverage.settles(tag, named, folder);
    return (sources.length > 0 ? sources : covered).every((file) => coverage.settles(tag, file, folder));
  };
  const roots = new Map(tasks.map(({ checkerRules, job }) => [checkerRules, job.tree.root]));
  const rules = new Map([...roots].flatMap(([{ suppressions }, root]) => suppressions.map((rule) => [rule, root])));
  return [...rules]
    .filter(([rule, root]) => rule.hits === 0 && rule.origin.file !== PACKAGE_CONFIG && isSettled(rule, root))
    .map(([rule]) => ({
      ...rule.origin,
      text: rule.files === undefined ? `pervasive ${tagOf(rule)}` : `except ${tagOf(rule)} ${quoteWord(rule.files)}`,
    }));
}

/** An `exclude` that names nothing any more. */
function unusedExclusions({ tasks }: Plan): Unused[] {
  const filesBelow = memoize((folder: string) => [...sourcesBelow(folder, /./)]);
  const isInUse = ({ files, covers, origin }: FileRule): boolean =>
    existsSync(resolve(dirname(origin.file), files)) || filesBelow(dirname(origin.file)).some(covers);
  return [...new Set(tasks.flatMap(({ rules }) => rules.exclude))]
    .filter((rule) => !isInUse(rule))
    .map(({ origin, files }) => ({ ...origin, text: `exclude ${quoteWord(files)}` }));
}

function unusedComments({ workspace, tasks }: Plan, coverage: Coverage): Unused[] {
  const homes = [...new Set(tasks.map(({ rules, job }) => dirname(rules.nearestConfig ?? job.unit.file)))];
  return coverage.files().flatMap((file) => {
    const [home] = homes.filter((folder) => isInside(folder, file)).sort();
    if (home === undefined || !/\.[chS]$/.test(file)) return [];
    return gateOf(workspace)
      .inline.unusedIn(file)
      .filter(({ tag }) => coverage.settles(tag, file, home))
      .map(({ line, tag }) => ({ file, line, text: `${INLINE_MARKER} ${tag}` }));
  });
}

function unusedEntries({ workspace, tasks }: Plan, coverage: Coverage): Unused[] {
  const gate = gateOf(workspace);
  return [...new Set(tasks.flatMap(({ job }) => gate.baselines.foldersOver(job)))].flatMap((folder) => {
    const baseline = gate.baselines.in(folder);
    return baseline.entries
      .filter((entry) => coverage.isStale(entry, baseline))
      .map((entry) => ({ file: join(folder, BASELINE_NAME), line: entry.line, text: formatEntry(entry) }));
  });
}

/** Prints them, and tells how many there are. */
export function reportUnused(plan: Plan, coverage: Coverage): number {
  const { request, io } = plan.workspace;
  if (request.options["ignore-configs"]) return 0;
  const unused = [unusedExclusions, unusedRules, unusedComments, unusedEntries].flatMap((find) => find(plan, coverage));
  const lines = unused.map(({ file, line, text }) =>
    printable(`${displayPath(file, io.cwd)}:${line}: unused: ${text}`),
  );
  io.stderr.write(lines.map((line) => `${line}\n`).join(""));
  if (request.caller === "person") say(io, `${counted(unused.length, "unused suppression")} in what was checked`);
  return unused.length;
}
