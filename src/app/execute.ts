/** Runs a plan's tasks and passes their findings through the pipeline. */

import type { Finding, Outcome } from "../../checkers/checker.ts";
import { groupBy } from "../base/collections.ts";
import { captureIo, type Io } from "../base/io.ts";
import { requireWithinLimit } from "../base/limits.ts";
import { memoize } from "../base/memoize.ts";
import { counted, quoteCommand, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { runJobs } from "../exec/run-jobs.ts";
import { withStatistics } from "../exec/statistics.ts";
import { type Stage, startPipeline } from "../findings/pipeline.ts";
import type { TypedFinding } from "../findings/step.ts";
import { failureLine, gapLine } from "../report/accounts.ts";
import type { Failure, Plan, PlannedTask, RunResult, Shortfall, Skip } from "../workspace/plan.ts";
import { warnOfUnknownTypes } from "./unknown-types.ts";

export interface Listeners {
  /** Gets each task's remaining findings, in the plan's order, as soon as they are known. */
  readonly onFindings?: (findings: readonly TypedFinding[], task: PlannedTask) => void | Promise<void>;
  /** The caller tells of failures and gaps itself. */
  readonly isQuiet?: boolean;
  readonly onOutcome?: (task: PlannedTask, outcome: Outcome) => void;
}

function failureOf({ checker, job, checkerRules }: PlannedTask, { failure, oddStatus }: Outcome): Failure | undefined {
  const pair = { checker: checker.name, file: job.unit.file };
  if (failure !== undefined) return { ...pair, reason: failure };
  if (oddStatus === undefined || checkerRules.findingsStatuses?.value.includes(oddStatus)) return undefined;
  const advice = `if that only means findings, add 'findings_status ${oddStatus}' to its config`;
  return {
    ...pair,
    reason: `exited with status ${oddStatus}, so it may have stopped early; ${advice}`,
    isUnproven: true,
  };
}

function gapsOf({ findings, gaps = [] }: Outcome, shown: readonly Finding[], cwd: string): readonly string[] {
  const unseen = shown.some(({ hidesCode }) => hidesCode) ? undefined : findings.find(({ hidesCode }) => hidesCode);
  return unseen === undefined
    ? gaps
    : [...gaps, `it could not read the code at ${displayPath(unseen.file, cwd)}:${unseen.line}`];
}

/** One line for each reason, which may hold for thousands of files. */
function sayByReason(shortfalls: readonly Shortfall[], lineOf: (shortfall: Shortfall) => string, io: Io): void {
  for (const alike of groupBy(shortfalls, ({ checker, reason }) => `${checker} ${reason}`).values()) {
    const others = new Set(alike.map(({ file }) => file)).size - 1;
    const more = others > 0 ? ` and ${counted(others, "other file")}` : "";
    say(io, lineOf({ ...alike[0], file: displayPath(alike[0].file, io.cwd) + more }));
  }
}

function plannedGaps({ job, gap }: PlannedTask): Shortfall[] {
  return gap === undefined ? [] : [{ checker: job.checker, file: job.unit.file, reason: gap }];
}

/** Prints failures, gaps and warnings about configs; findings are the caller's to print. */
export function executePlan(plan: Plan, stages: readonly Stage[], listeners: Listeners = {}): Promise<RunResult> {
  const { request, io } = plan.workspace;
  return withStatistics(request.options.stats, io, (counting) => execute(plan, stages, listeners, counting));
}

async function execute(plan: Plan, stages: readonly Stage[], listeners: Listeners, io: Io): Promise<RunResult> {
  const { request, context } = plan.workspace;
  const { options } = request;
  await warnOfUnknownTypes(plan);
  const told = listeners.isQuiet ? captureIo(io) : io;
  sayByReason(plan.failures, failureLine, told);
  sayByReason(plan.tasks.flatMap(plannedGaps), gapLine, told);
  const pipeline = startPipeline(stages);
  const stopsAtFindings = request.caller === "build" && !options["keep-going"] && !options["warn-only"];
  const results = runJobs(plan.tasks, {
    io,
    context,
    oneAtATime: stopsAtFindings,
    queue: options.queue,
    progress: request.caller === "person" && !options.verbose,
  });

  const findings: TypedFinding[] = [];
  const failures = [...plan.failures];
  const gaps: Shortfall[] = [];
  const completed: PlannedTask[] = [];
  // Which builds have a finding is known only at the end.
  const waiting: [readonly TypedFinding[], PlannedTask][] = [];
  const sayOnce = memoize((line: string) => say(io, line));
  let done = 0;
  for await (const { task, outcome } of results) {
    done++;
    const pair = { checker: task.checker.name, file: task.job.unit.file };
    const file = displayPath(pair.file, io.cwd);
    const failure = failureOf(task, outcome);
    const remaining = await pipeline.pass(outcome.findings, task);
    for (const finding of remaining) findings.push(finding);
    requireWithinLimit("findings", findings.length);
    listeners.onOutcome?.(task, failure === undefined ? outcome : { ...outcome, failure: failure.reason });
    const command = options.verbose ? await task.checker.commandOf?.(task.job) : undefined;
    if (command !== undefined) say(io, `built in: ${quoteCommand(command)}`);
    if (task.builds === undefined) await listeners.onFindings?.(remaining, task);
    else waiting.push([remaining, task]);
    for (const remark of options.verbose ? (outcome.remarks ?? []) : []) sayOnce(`${pair.checker}: ${remark}`);
    gaps.push(...plannedGaps(task));
    for (const reason of gapsOf(outcome, remaining, io.cwd)) {
      gaps.push({ ...pair, reason });
      say(told, gapLine({ ...pair, file, reason }));
    }
    if (failure === undefined) {
      completed.push(task);
    } else {
      failures.push(failure);
      say(told, failureLine({ ...failure, file }));
    }
    if (stopsAtFindings && remaining.length > 0) break;
  }
  for (const [remaining, task] of waiting) await listeners.onFindings?.(remaining, task);
  const stopped = plan.tasks
    .slice(done)
    .map(({ job }): Skip => ({ checker: job.checker, file: job.unit.file, cause: "stopped" }));
  const [suppressed, hidden] = [pipeline.count("suppressed"), pipeline.count("hidden")];
  return {
    findings,
    completed,
    gaps,
    failures,
    skips: [...plan.skips, ...stopped],
    suppressed,
    hidden,
    index: plan.index,
  };
}
