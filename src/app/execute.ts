/** Runs a plan's tasks and passes their findings through the pipeline. */
import type { Outcome } from "../../checkers/checker.ts";
import { say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { runJobs } from "../exec/run-jobs.ts";
import { type Pipeline, STAGES, type Stage, startPipeline } from "../findings/pipeline.ts";
import type { TypedFinding } from "../findings/step.ts";
import type { Plan, PlannedTask } from "./plan.ts";
import { warnOfUnknownTypes } from "./unknown-types.ts";

export interface Failure {
  readonly checker: string;
  /** Absolute. */
  readonly file: string;
  readonly reason: string;
}

export interface Counts {
  /** Each file is one of checked, skipped and failed. */
  readonly checked: number;
  readonly skipped: number;
  readonly failed: number;
  readonly shown: number;
  readonly suppressed: number;
  /** Warnings about other people's headers. */
  readonly hidden: number;
}

export interface RunResult {
  /** Those that no stage took out, in the order shown. */
  readonly findings: readonly TypedFinding[];
  readonly failures: readonly Failure[];
  /** The tasks that ran to their end without a failure. */
  readonly completed: readonly PlannedTask[];
  readonly counts: Counts;
}

export interface Execution {
  readonly stages?: readonly Stage[];
  /** Gets each task's remaining findings, in the plan's order, as soon as they are known. */
  readonly onFindings?: (findings: readonly TypedFinding[], task: PlannedTask) => void | Promise<void>;
  readonly onOutcome?: (task: PlannedTask, outcome: Outcome) => void;
}

function countAll(plan: Plan, failures: readonly Failure[], pipeline: Pipeline): Counts {
  const given = new Set(plan.tasks.map(({ job }) => job.unit.file));
  const failed = new Set(failures.map(({ file }) => file)).size;
  return {
    checked: given.size - failed,
    skipped: plan.withoutConfig.length + plan.withoutCommand.filter((file) => !given.has(file)).length,
    failed,
    shown: pipeline.count("shown"),
    suppressed: pipeline.count("suppressed"),
    hidden: pipeline.count("hidden"),
  };
}

/** Prints failures and warnings about configs; findings are the caller's to print. */
export async function executePlan(plan: Plan, execution: Execution = {}): Promise<RunResult> {
  const { stages = STAGES, onFindings, onOutcome } = execution;
  const { request, io, context } = plan.workspace;
  const { options } = request;
  await warnOfUnknownTypes(plan);
  const pipeline = await startPipeline(plan, stages);
  const stopsAtFindings = request.caller === "build" && !options["keep-going"] && !options["warn-only"];
  const results = runJobs(plan.tasks, {
    io,
    parallelism: context.parallelism,
    reuse: context.reuse,
    showCommand: context.showCommand,
    oneAtATime: stopsAtFindings,
    stats: options.stats,
    queue: options.queue,
    progress: request.caller === "person" && !options.verbose,
  });

  const findings: TypedFinding[] = [];
  const failures: Failure[] = [];
  const completed: PlannedTask[] = [];
  for await (const { task, outcome } of results) {
    const { file } = task.job.unit;
    const remaining = await pipeline.pass(outcome.findings, task);
    for (const finding of remaining) findings.push(finding);
    onOutcome?.(task, outcome);
    await onFindings?.(remaining, task);
    if (options.verbose) for (const remark of outcome.remarks ?? []) say(io, `${task.checker.name}: ${remark}`);
    if (outcome.failure === undefined) {
      completed.push(task);
    } else {
      failures.push({ checker: task.checker.name, file, reason: outcome.failure });
      say(io, `error: ${task.checker.name} failed on ${displayPath(file, io.cwd)}: ${outcome.failure}`);
    }
    if (stopsAtFindings && remaining.length > 0) break;
  }
  return { findings, failures, completed, counts: countAll(plan, failures, pipeline) };
}
