/** What `runchecks` does without a subcommand. */

import type { Finding } from "../../checkers/checker.ts";
import { enabledCheckers } from "../app/choose-checkers.ts";
import { planRun } from "../app/plan.ts";
import { exitStatus, runChecks } from "../app/run.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { Coverage } from "../gate/coverage.ts";
import { reportUnused } from "../gate/unused.ts";
import { type Accounts, accountsOf, fixableLine, skipLines, totalsLine, USUAL_CAUSES } from "../report/accounts.ts";
import type { SkippedFiles } from "../report/document.ts";
import { openReports } from "../report/reports.ts";
import type { Plan } from "../workspace/plan.ts";
import type { Action } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";

/** A build's log gets only what keeps its gate from being whole. `exclude` is named if it explains an empty run. */
export function sayWhatWasSkipped({ request, io }: Workspace, { skipped, totals }: Accounts): void {
  const typedByHand = io.stderr.isTerminal && io.environment.MAKELEVEL === undefined;
  const isSaid = ({ cause }: SkippedFiles): boolean => {
    if (request.options.verbose || cause === "unavailable") return true;
    return (
      (request.caller === "person" || typedByHand) &&
      (!USUAL_CAUSES.includes(cause) || (cause === "excluded" && totals.filesChecked === 0))
    );
  };
  for (const line of skipLines(skipped.filter(isSaid))) say(io, line);
}

async function fixFiles(plan: Plan): Promise<boolean> {
  return (await import("../app/fixes/fix-files.ts")).fixFiles(plan);
}

/** How to fix the findings. A lone checkpatch would take `--fix` for its own option, which only writes a copy. */
function fixableOf({ tasks, workspace }: Plan, findings: readonly Finding[]): string {
  const takesOption = tasks.every(
    ({ checker, rules }) => checker.fixesInPlace && enabledCheckers(rules, workspace).length === 1,
  );
  const count = findings.filter(({ fix }) => fix !== undefined).length;
  return takesOption && count > 0 ? `${count} fixable with --fix-inplace` : fixableLine(findings);
}

export const checkCommand: Action = async (request, io) => {
  const { options } = request;
  const workspace = new Workspace(request, io);
  const reports = openReports(workspace);
  try {
    for (const option of ["prune", "append"] as const) {
      if (options[option]) throw new UserError(`--${option} belongs to 'runchecks baseline'`);
    }
    for (const option of ["base", "trust-patches"] as const) {
      if (options[option]) throw new UserError(`--${option} belongs to 'runchecks review'`);
    }
    if (options.diff && reports.usesStdout)
      throw new UserError("--diff needs standard output; give each --format a file, as in json:PATH");
    // What `--fix` has mended is not reported. `--diff` and `--fix-inplace` follow the report of the files as they were.
    const fixesFirst = options.fix && !options.diff;
    let isWritten = !fixesFirst || (await fixFiles(await planRun(new Workspace(request, io))));
    const coverage = options.unused ? new Coverage(workspace) : undefined;
    const { plan, result } = await runChecks(workspace, { onOutcome: coverage?.add, onFindings: reports.add });
    const inPlace = result.completed.filter(({ checker, job }) => checker.fixesInPlace?.(job.arguments));
    const isOwnPatch = ({ checker }: Finding): boolean =>
      !options.diff && !inPlace.some(({ job }) => job.checker === checker);
    await reports.finish(plan, result, result.findings.filter(isOwnPatch));
    const unused = coverage === undefined ? 0 : reportUnused(plan, coverage);
    const hasFixes = result.findings.some(({ fix }) => fix !== undefined);
    if (!fixesFirst && hasFixes && (options.diff || inPlace.length > 0)) isWritten = await fixFiles(plan);

    const accounts = accountsOf(result, (file) => displayPath(file, io.cwd));
    sayWhatWasSkipped(workspace, accounts);
    const totals = totalsLine(accounts, result.findings.length, result.hidden);
    const fixable = inPlace.length > 0 ? "" : fixableOf(plan, result.findings);
    if (request.caller === "person") say(io, fixable === "" ? totals : `${totals}; ${fixable}`);
    if (!isWritten) return ExitStatus.trouble;
    const failsForUnused = unused > 0 && options["fail-unused"] && !options["warn-only"];
    return exitStatus(result, options) || (failsForUnused ? ExitStatus.findings : ExitStatus.clean);
  } finally {
    reports.close();
  }
};
