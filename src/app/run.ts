/** Plan and execute: what every front end calls. */

import { dirname, relative } from "node:path";
import { UNCLASSIFIED } from "../../checkers/checker.ts";
import { ExitStatus } from "../base/errors.ts";
import type { OlderFindings } from "../gate/gate.ts";
import type { Options } from "../workspace/options.ts";
import type { Failure, Plan, RunResult } from "../workspace/plan.ts";
import { isInShard, parseShard } from "../workspace/shard.ts";
import { baseFolder } from "../workspace/tree.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Listeners } from "./execute.ts";
import { executePlan } from "./execute.ts";
import { planFor, planRun } from "./plan.ts";
import { stagesOf } from "./stages.ts";

export interface FinishedRun {
  readonly plan: Plan;
  readonly result: RunResult;
}

function shardOf(plan: Plan): Plan {
  const { request, io, treeOf } = plan.workspace;
  const shard = parseShard(request.options.shard);
  if (shard === undefined) return plan;
  return planFor(plan, (file) => isInShard(shard, relative(baseFolder(treeOf(dirname(file)), io.cwd), file)));
}

/** Checks what the workspace's request names, in its view of the files. */
export async function runChecks(workspace: Workspace, listeners: Listeners = {}): Promise<FinishedRun> {
  return runPlan(await planRun(workspace), listeners);
}

/** The same for a front end that has made the plan itself. */
export async function runPlan(whole: Plan, listeners: Listeners = {}): Promise<FinishedRun> {
  const { workspace } = whole;
  const execute = async (plan: Plan, older?: OlderFindings): Promise<FinishedRun> => ({
    plan,
    result: await executePlan(plan, stagesOf(workspace, older), listeners),
  });
  const { since } = workspace.request.options;
  if (since === undefined) return execute(shardOf(whole));
  return (await import("./comparison/since.ts")).sinceRevision(since, whole, shardOf(whole), execute);
}

export function exitStatus(
  {
    findings,
    failures,
  }: { readonly findings: readonly { readonly type: string }[]; readonly failures: readonly Failure[] },
  options: Options,
): number {
  if (failures.some(({ isUnproven }) => !isUnproven || findings.length === 0)) return ExitStatus.trouble;
  const fails = options["fail-unclassified"]
    ? findings.some(({ type }) => type === UNCLASSIFIED)
    : findings.length > 0 && !options["warn-only"];
  return fails ? ExitStatus.findings : ExitStatus.clean;
}
