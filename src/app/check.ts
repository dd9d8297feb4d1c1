import { UNCLASSIFIED } from "../../checkers/checker.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import type { Action } from "../commands/subcommands.ts";
import { Coverage } from "../gate/coverage.ts";
import { reportUnused } from "../gate/unused.ts";
import { openReports } from "../report/reports.ts";
import type { Options } from "../workspace/options.ts";
import { Workspace } from "../workspace/workspace.ts";
import { executePlan, type RunResult } from "./execute.ts";
import { planRun } from "./plan.ts";
import { printSummary } from "./summary.ts";

export function exitStatus({ findings, failures }: Pick<RunResult, "findings" | "failures">, options: Options): number {
  if (failures.length > 0) return ExitStatus.trouble;
  const fails = options["fail-unclassified"]
    ? findings.some(({ type }) => type === UNCLASSIFIED)
    : findings.length > 0 && !options["warn-only"];
  return fails ? ExitStatus.findings : ExitStatus.clean;
}

/** The driver's main job. */
export const check: Action = async (request, io) => {
  for (const option of ["prune", "append"] as const) {
    if (request.options[option]) throw new UserError(`--${option} belongs to 'runchecks baseline'`);
  }
  const plan = await planRun(new Workspace(request, io));
  const reports = openReports(plan);
  const coverage = request.options.unused ? new Coverage(plan) : undefined;
  const result = await executePlan(plan, { onFindings: reports.add, onOutcome: coverage?.add });
  await reports.finish(result);
  const unused = coverage === undefined ? 0 : reportUnused(plan, coverage);
  printSummary(plan, result);
  const failsForUnused = unused > 0 && request.options["fail-unused"] && !request.options["warn-only"];
  return exitStatus(result, request.options) || (failsForUnused ? ExitStatus.findings : ExitStatus.clean);
};
