/** What `runchecks` does without a subcommand. */

import type { Finding } from "../../checkers/checker.ts";
import { exitStatus, runChecks } from "../app/run.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { Coverage } from "../gate/coverage.ts";
import { reportUnused } from "../gate/unused.ts";
import { type Accounts, accountsOf, skipLines, totalsLine, USUAL_CAUSES } from "../report/accounts.ts";
import type { SkippedFiles } from "../report/document.ts";
import { openReports } from "../report/reports.ts";
import { removingReportsOnError } from "../report/writer.ts";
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

export const checkCommand: Action = async (request, io) => {
  const { options } = request;
  const { workspace, reports } = removingReportsOnError(options.format, io.cwd, [], () => {
    const opened = new Workspace(request, io);
    return { workspace: opened, reports: openReports(opened) };
  });
  try {
    for (const option of ["prune", "append"] as const) {
      if (options[option]) throw new UserError(`--${option} belongs to 'runchecks baseline'`);
    }
    const coverage = options.unused ? new Coverage(workspace) : undefined;
    const toFix = new Set<Finding>();
    const { plan, result } = await runChecks(workspace, {
      onOutcome: coverage?.add,
      onFindings(findings, { checker, job }) {
        if (checker.fixesInPlace?.(job.arguments)) for (const finding of findings) toFix.add(finding);
        return reports.add(findings);
      },
    });
    await reports.finish(
      plan,
      result,
      result.findings.filter((finding) => !toFix.has(finding)),
    );
    const unused = coverage === undefined ? 0 : reportUnused(plan, coverage);
    if (toFix.size > 0) await (await import("../app/fix-in-place.ts")).fixInPlace([...toFix], plan);

    const accounts = accountsOf(result, (file) => displayPath(file, io.cwd));
    sayWhatWasSkipped(workspace, accounts);
    if (request.caller === "person") say(io, totalsLine(accounts, result.findings.length, result.hidden));
    const failsForUnused = unused > 0 && options["fail-unused"] && !options["warn-only"];
    return exitStatus(result, options) || (failsForUnused ? ExitStatus.findings : ExitStatus.clean);
  } finally {
    reports.close();
  }
};
