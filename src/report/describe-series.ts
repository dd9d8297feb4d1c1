/** From the runs of a series' patches to one report. */
import type { Finding } from "../../checkers/checker.ts";
import { packageVersion } from "../../checkers/support/package.ts";
import { distinct, groupBy } from "../base/collections.ts";
import type { Patch } from "../series/patch.ts";
import { MESSAGE_NAME, type PatchText } from "../series/patch-text.ts";
import { joinIndexUses, type RunResult, type Shortfall } from "../workspace/plan.ts";
import { accountsOf, failureLine, gapLine } from "./accounts.ts";
import { DOCUMENT_VERSION, type ReportDocument, type ReportedFinding, type ReportedPatch } from "./document.ts";
import { checkedAndTypesOf } from "./merge.ts";

export interface PatchReport {
  readonly patch: Patch;
  readonly text: PatchText;
  /** Its findings are those that the patch brings. */
  readonly result: RunResult;
  /** Describes `result`. */
  readonly document: ReportDocument;
  readonly fixed: readonly Finding[];
  /** For each finding, the index of the patch that mends it. */
  readonly mendedBy: readonly (number | undefined)[];
}

function byReason(shortfalls: readonly Shortfall[]): Shortfall[] {
  const groups = [...groupBy(shortfalls, ({ checker, reason }) => `${checker} ${reason}`).values()];
  return groups.map((alike) => ({ ...alike[0], file: distinct(alike.map(({ file }) => file)).join(", ") }));
}

/** Every file is named, since a reviewer has to look at it in our place. */
function notesOn({ failures, partlyChecked, skipped }: ReportDocument): string[] {
  const omitted = skipped.filter(({ cause }) => cause !== "not in tree");
  const lines = [...groupBy(omitted, ({ reason, files }) => `${reason} ${files}`).values()].map((alike) => {
    const [{ reason, files }] = alike;
    const checkers = alike.flatMap(({ checker }) => checker ?? []).join(", ");
    return `not checked${checkers && ` by ${checkers}`}: ${files.join(", ")}: ${reason}`;
  });
  return [...byReason(failures).map(failureLine), ...byReason(partlyChecked).map(gapLine), ...lines];
}

function describePatch({ patch, text, document, fixed }: PatchReport, index: number): ReportedPatch {
  const { findings, failures, checked } = document;
  const checkers = distinct([
    ...Object.keys(checked),
    ...[...fixed, ...findings, ...failures].map(({ checker }) => checker),
  ]);
  const countsOf = (name: string): ReportedPatch["counts"][string] => {
    const countIn = (list: readonly { checker: string }[]): number =>
      list.filter(({ checker }) => checker === name).length;
    return { new: countIn(findings), fixed: countIn(fixed), failed: countIn(failures) };
  };
  return {
    number: index + 1,
    subject: patch.subject,
    ...(patch.commit !== undefined && { commit: patch.commit }),
    ...(patch.message && { author: patch.message.author }),
    ...(patch.envelope && { envelope: patch.envelope }),
    counts: Object.fromEntries(checkers.map((name) => [name, countsOf(name)])),
    notes: notesOn(document),
    text: text.text,
    messageLength: text.messageLength,
  };
}

function findingsOf(
  { document, mendedBy }: PatchReport,
  index: number,
  patches: readonly ReportedPatch[],
): ReportedFinding[] {
  const nameOf = ({ number, subject, commit }: ReportedPatch) => ({
    patch: number,
    subject,
    ...(commit !== undefined && { commit }),
  });
  return document.findings.map(({ function: scope, ...rest }, at) => {
    // A message is no C, whatever the diff below it looks like.
    const finding = scope === undefined || rest.file === MESSAGE_NAME ? rest : { ...rest, function: scope };
    const mender = mendedBy[at];
    return {
      ...finding,
      ...nameOf(patches[index]),
      ...(mender !== undefined && { mendedBy: nameOf(patches[mender]) }),
    };
  });
}

export function describeSeries(reports: readonly PatchReport[], pathOf: (file: string) => string): ReportDocument {
  const patches = reports.map(describePatch);
  const numbered = <Item extends Shortfall>(listOf: (result: RunResult) => readonly Item[]): Item[] =>
    reports.flatMap(({ result }, index) =>
      listOf(result).map((item) => ({ ...item, reason: `in patch ${index + 1}, ${item.reason}` })),
    );
  const whole: RunResult = {
    findings: [],
    completed: reports
      .flatMap(({ result }) => result.completed)
      .filter(({ job }) => pathOf(job.unit.file) !== MESSAGE_NAME),
    gaps: numbered(({ gaps }) => gaps),
    failures: numbered(({ failures }) => failures),
    skips: reports
      .flatMap(({ result }) => result.skips)
      .filter(({ file, cause }) => cause !== "not in tree" || pathOf(file) !== MESSAGE_NAME),
    suppressed: reports.reduce((sum, { result }) => sum + result.suppressed, 0),
    hidden: 0,
    index: joinIndexUses(reports.map(({ result }) => result.index)),
  };
  return {
    format: "runchecks-report",
    version: DOCUMENT_VERSION,
    toolVersion: packageVersion(),
    ...accountsOf(whole, pathOf),
    patches,
    findings: reports.flatMap((report, index) => findingsOf(report, index, patches)),
    // A file has as many texts as there are patches to it.
    sources: {},
    ...checkedAndTypesOf(reports.map(({ document }) => document)),
  };
}
