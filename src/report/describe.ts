/** From a run's findings to the plain data of its reports. */

import { isAbsolute, relative } from "node:path";
import type { Finding, Location, Tree } from "../../checkers/checker.ts";
import { isInside } from "../../checkers/support/files.ts";
import { packageVersion } from "../../checkers/support/package.ts";
import { distinct, groupBy } from "../base/collections.ts";
import { digestOf, digestOfParts } from "../base/digest.ts";
import { identitiesOf, identityOf, keyOf } from "../findings/identity.ts";
import { tagOf } from "../findings/step.ts";
import { knownTypes } from "../workspace/known-types.ts";
import type { Plan, RunResult } from "../workspace/plan.ts";
import { parseShard } from "../workspace/shard.ts";
import type { Source, Sources } from "../workspace/sources.ts";
import { baseFolder } from "../workspace/tree.ts";
import { accountsOf } from "./accounts.ts";
import {
  DOCUMENT_VERSION,
  type ReportDocument,
  type ReportedFinding,
  type ReportedLocation,
  type ReportedType,
  type ShownFinding,
} from "./document.ts";
import { runIdentity } from "./run-identity.ts";

const LINES_AROUND = 2;
const LONGEST_EXCERPT_LINE = 400;
const TAB_STOP = 8;

/** Gives paths from the tree's root; outside any repository, from the current folder. */
export function reportPaths(tree: Tree, cwd: string): (file: string) => string {
  const base = baseFolder(tree, cwd);
  return (file) => (isAbsolute(file) && isInside(base, file) ? relative(base, file) : file);
}

export function showFinding(finding: Finding, source: Source, pathOf: (file: string) => string): ShownFinding {
  const { checker, type, severity, message, line, column } = finding;
  const text: string | undefined = source.lines[line - 1];
  const firstLine = Math.max(line - LINES_AROUND, 1);
  const lines = source.lines.slice(firstLine - 1, line + LINES_AROUND);
  const placed = (location: Location): ReportedLocation => ({
    file: pathOf(location.file),
    line: location.line,
    ...(location.column !== undefined && { column: location.column }),
  });
  return {
    ...placed(finding),
    checker,
    type,
    severity,
    message,
    continuations: finding.continuations.map(({ text, location, isStep }) => ({
      text,
      ...(isStep && { isStep }),
      ...(location && { location: placed(location) }),
    })),
    ...(column !== undefined && column > 0 && { character: finding.character ?? characterAt(text, column, checker) }),
    ...(finding.builds && { builds: finding.builds }),
    ...(text !== undefined && {
      excerpt: { firstLine, lines: lines.map((each) => each.slice(0, LONGEST_EXCERPT_LINE)) },
    }),
  };
}

function describeFinding(finding: Finding, sources: Sources, pathOf: (file: string) => string): ReportedFinding {
  const source = sources.get(finding.file);
  const { fix } = finding;
  const identity = identityOf(finding, source);
  const causes = identitiesOf(finding, sources).flatMap(({ cause }) => cause ?? []);
  const shown = showFinding(finding, source, pathOf);
  const continuations = shown.continuations.map((line, index) => {
    const { location, isStep } = finding.continuations[index];
    const code = isStep && location && sources.get(location.file).lines[location.line - 1];
    return code ? { ...line, code: code.trim().slice(0, LONGEST_EXCERPT_LINE) } : line;
  });
  return {
    ...shown,
    continuations,
    ...(identity.scope !== "" && { function: identity.scope }),
    identity: digestOfParts(keyOf(identity)),
    ...(causes.length > 0 && { causes }),
    ...(fix && { fix: { title: fix.title, isSafe: fix.isSafe, edits: fix.edits } }),
    ...(finding.edits && { edits: finding.edits }),
  };
}

/** Checkers count bytes. Coccinelle and clang take a tab for one; sparse and gcc go on to the next tab stop. */
export function characterAt(text: string | undefined, column: number, checker: string): number {
  if (text === undefined) return column;
  const [plain, expanded] = [1, TAB_STOP].map((tabStop) => {
    let index = 0;
    let reached = 0;
    for (const character of text) {
      if (reached >= column - 1) break;
      reached += character === "\t" ? tabStop - (reached % tabStop) : Buffer.byteLength(character);
      index += character.length;
    }
    return index;
  });
  const startsToken = (index: number): boolean => /\S/.test(text[index] ?? "") && !/^\w\w/.test(text.slice(index - 1));
  if (checker === "sparse" || checker === "flow" || checker === "smatch") return expanded + 1;
  return (checker !== "coccicheck" && !startsToken(plain) && startsToken(expanded) ? expanded : plain) + 1;
}

async function typesAmong({ tasks, workspace }: Plan, findings: readonly Finding[]): Promise<ReportedType[]> {
  const checkers = new Set(findings.map(({ checker }) => checker));
  const wanted = new Set(findings.map(tagOf));
  const described: ReportedType[] = [];
  for (const [name, [{ checkerRules, job }]] of groupBy(tasks, ({ checker }) => checker.name)) {
    for (const type of checkers.has(name) ? await knownTypes(checkerRules, job.tree, workspace) : []) {
      if (wanted.has(tagOf({ checker: name, type: type.name }))) described.push({ checker: name, ...type });
    }
  }
  return described;
}

export async function describeRun(plan: Plan, result: RunResult): Promise<ReportDocument> {
  const { sources, request } = plan.workspace;
  const { findings, completed } = result;
  const pathOf = reportPaths(plan.tree, plan.workspace.io.cwd);
  const shard = parseShard(request.options.shard);
  const checked = [...groupBy(completed, ({ checker }) => checker.name)].map(([checker, tasks]) => [
    checker,
    [...new Set(tasks.map(({ job }) => pathOf(job.unit.file)))],
  ]);
  const given = distinct(plan.tasks.map(({ job }) => job.unit.file)).sort();
  return {
    format: "runchecks-report",
    version: DOCUMENT_VERSION,
    toolVersion: packageVersion(),
    ...(shard && { shard, run: await runIdentity(plan) }),
    ...accountsOf(result, pathOf),
    findings: findings.map((finding) => describeFinding(finding, sources, pathOf)),
    sources: Object.fromEntries(given.map((file) => [pathOf(file), digestOf(sources.get(file).text)])),
    checked: Object.fromEntries(checked),
    types: await typesAmong(plan, findings),
  };
}
