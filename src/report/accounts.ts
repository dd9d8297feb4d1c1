/** What a run did not check, as every report and the closing lines tell it. */

import type { Fix } from "../../checkers/checker.ts";
import { distinct, groupBy } from "../base/collections.ts";
import { counted } from "../base/messages.ts";
import type { IndexUse, RunResult, Shortfall, SkipCause } from "../workspace/plan.ts";
import { SKIP_CAUSES } from "../workspace/plan.ts";
import type { ReportDocument, SkippedFiles } from "./document.ts";

export type Accounts = Pick<ReportDocument, "totals" | "failures" | "partlyChecked" | "skipped" | "index">;

/** These were asked for, or have nothing to do with the code. Formats that annotate code leave them out. */
export const USUAL_CAUSES: readonly string[] = ["unaffected", "excluded", "not in tree"];

/** A file counts as failed if one checker failed on it, else as checked if one finished it. */
export function accountsOf(result: RunResult, pathOf: (file: string) => string): Accounts {
  const failed = new Set(result.failures.map(({ file }) => file));
  const checked = new Set(result.completed.map(({ job }) => job.unit.file).filter((file) => !failed.has(file)));
  const skipped = result.skips.filter(
    ({ file, cause }) => cause !== "unaffected" && !checked.has(file) && !failed.has(file),
  );
  const moved = <Item extends Shortfall>(item: Item): Item => ({ ...item, file: pathOf(item.file) });
  const groups = result.skips.map(({ file, cause, checker, reason = SKIP_CAUSES[cause] }) => ({
    ...(checker !== undefined && { checker }),
    cause,
    reason,
    files: [pathOf(file)],
  }));
  return {
    totals: {
      filesChecked: checked.size,
      filesSkipped: new Set(skipped.map(({ file }) => file)).size,
      filesFailed: failed.size,
      findingsSuppressed: result.suppressed,
    },
    failures: result.failures.map(moved),
    partlyChecked: result.gaps.map(moved),
    skipped: joinSkipped(groups),
    ...(result.index && { index: result.index }),
  };
}

/** One group for each checker and reason, whatever the order given. */
export function joinSkipped(groups: readonly SkippedFiles[]): SkippedFiles[] {
  return [...groupBy(groups, ({ checker, cause, reason }) => `${cause} ${checker} ${reason}`)]
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([, alike]) => ({ ...alike[0], files: distinct(alike.flatMap(({ files }) => files)).sort() }));
}

export interface Omission {
  readonly checker: string | undefined;
  readonly files: readonly string[];
  /** A whole sentence, less the files' names. */
  readonly text: string;
  readonly isUsual: boolean;
}

/** All that was partly checked or skipped. */
export function omissionsOf({ partlyChecked, skipped }: Accounts): Omission[] {
  return [
    ...partlyChecked.map(({ checker, file, reason }) => ({
      checker,
      files: [file],
      text: `${checker} checked this file in part: ${reason}`,
      isUsual: false,
    })),
    ...skipped.map(({ checker, cause, reason, files }) => ({
      checker,
      files,
      text: `${checker ?? "runchecks"} skipped ${files.length === 1 ? "this file" : `${files.length} files`}: ${reason}`,
      isUsual: USUAL_CAUSES.includes(cause),
    })),
  ];
}

export function failureLine({ checker, file, reason }: Shortfall): string {
  return `error: ${checker} failed on ${file}: ${reason}`;
}

export function gapLine({ checker, file, reason }: Shortfall): string {
  return `warning: ${checker} checked ${file} in part: ${reason}`;
}

/** For a person: one line for each reason to skip. */
export function skipLines(skipped: readonly SkippedFiles[]): string[] {
  const have = (cause: SkipCause, what: string): string[] => {
    const files = distinct(skipped.flatMap((group) => (group.cause === cause ? group.files : [])));
    return files.length === 0
      ? []
      : [`${files.length === 1 ? `${files[0]} has` : `${files.length} files have`} ${what}`];
  };
  const unavailable = skipped.filter(({ cause }) => cause === "unavailable" || cause === "not in tree");
  return [
    ...have("no config", "no runchecks.cfg above; check anyway with -f, or write one with 'runchecks init'"),
    ...have("excluded", "been left out by an 'exclude' in a config"),
    ...have("no command", "no compile command (--kbuild, -p), so checkers that need one were left out"),
    ...unavailable.map(({ checker, reason }) => `${checker} is not available and was left out: ${reason}`),
  ];
}

/** Empty where no finding has a fix. */
export function fixableLine(findings: readonly { readonly fix?: Fix }[]): string {
  const [safe, unsafe] = [true, false].map((isSafe) => findings.filter(({ fix }) => fix?.isSafe === isSafe).length);
  if (safe === 0) return unsafe === 0 ? "" : `${unsafe} fixable with --fix --unsafe-fixes`;
  return `${safe} fixable with --fix${unsafe === 0 ? "" : `, ${unsafe} more with --unsafe-fixes`}`;
}

export function filesRemark({ filesChecked, filesSkipped, filesFailed }: Accounts["totals"]): string {
  return `${counted(filesChecked, "file")} checked, ${filesSkipped} skipped, ${filesFailed} failed`;
}

/** For the end of a closing line. */
export function indexRemark(index: IndexUse | undefined): string {
  if (index === undefined) return "";
  const { state, files, unread } = index;
  if (state !== "fresh") return state === "none" ? "; no index" : `; the index is ${state}`;
  return `; used the index of ${counted(files, "file")}${unread > 0 ? `, ${unread} of them unreadable` : ""}`;
}

/** Ends a run, so that one which checked nothing never looks like a clean one. */
export function totalsLine({ totals, partlyChecked, index }: Accounts, shown: number, hidden = 0): string {
  const partly = new Set(partlyChecked.map(({ file }) => file)).size;
  return [
    `${filesRemark(totals)}; ${counted(shown, "finding")} shown, ${totals.findingsSuppressed} suppressed`,
    hidden > 0 ? `, ${hidden} hidden in headers (--headers=all shows them)` : "",
    partly > 0 ? `; ${counted(partly, "file")} only partly checked` : "",
    indexRemark(index),
  ].join("");
}
