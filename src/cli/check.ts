import { UNCLASSIFIED } from "../../checkers/checker.ts";
import { ExitStatus } from "../errors.ts";
import { openReports } from "../report/reports.ts";
import { executePlan, type RunResult } from "./execute.ts";
import type { Options } from "./options.ts";
import { planRun } from "./plan.ts";
import { Session } from "./session.ts";
import type { Action } from "./subcommands.ts";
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
  const plan = await planRun(new Session(request, io));
  const reports = await openReports(plan);
  const result = await executePlan(plan, { onFindings: reports.add });
  await reports.finish(result);
  printSummary(plan, result);
  return exitStatus(result, request.options);
};
