/** The comparison that `--since` makes, for one patch and in both directions. */
import { basename } from "node:path";
import type { Finding, Outcome } from "../../../checkers/checker.ts";
import { groupBy, partition } from "../../base/collections.ts";
import type { Io } from "../../base/io.ts";
import { say } from "../../base/messages.ts";
import { canonicalFile } from "../../base/paths.ts";
import { withProgress } from "../../exec/progress.ts";
import { startPipeline } from "../../findings/pipeline.ts";
import type { Step } from "../../series/steps.ts";
import type { Plan, PlannedTask, RunResult, Shortfall } from "../../workspace/plan.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { olderFindings } from "../comparison/older-findings.ts";
import { affectedPart } from "../comparison/selection.ts";
import { Sides, type StagesOf } from "../comparison/sides.ts";
import { executePlan } from "../execute.ts";
import { blamingHeaders } from "./blame.ts";
import { narrowerOf } from "./changed-parts.ts";
import type { Scope } from "./scope.ts";

/** With so many, a patch takes long enough for that to be said. */
const MANY_FILES = 100;

export interface Compared {
  readonly plan: Plan;
  readonly result: RunResult;
  /** What the parent has and the patch has not, placed in the parent's files. */
  readonly fixed: readonly Finding[];
  readonly older: Workspace;
  /** All that the checkers found after the patch, new or not. */
  readonly raw: readonly Finding[];
  /** The touched files that a source includes. */
  readonly included: ReadonlySet<string>;
}

function pairOf({ checker, file }: Pick<Shortfall, "checker" | "file">): string {
  return `${checker} ${file}`;
}

function pairOfTask({ job }: PlannedTask, names?: ReadonlyMap<string, string>): string {
  return pairOf({ checker: job.checker, file: names?.get(job.unit.file) ?? job.unit.file });
}

/** The older tasks whose findings can be judged as fixed: their file is among `tasks`, or is gone. */
function counterparts(tasks: readonly PlannedTask[], { olderTasks, oldNames, newer }: Sides): PlannedTask[] {
  const pairs = new Set(tasks.map((task) => pairOfTask(task, oldNames)));
  const renamed = new Set(oldNames.values());
  const isGone = (file: string): boolean => !renamed.has(file) && !newer.view.isFile(file);
  return olderTasks.filter((task) => pairs.has(pairOfTask(task)) || isGone(task.job.unit.file));
}

async function fixedBy(completed: readonly PlannedTask[], sides: Sides, stages: StagesOf): Promise<Finding[]> {
  const tasks = counterparts(completed, sides);
  const pipeline = startPipeline(stages(sides.older, olderFindings(tasks, sides.reversed())));
  const fixed: Finding[] = [];
  for await (const { task, outcome } of sides.outcomesOf(tasks, sides.older))
    for (const finding of await pipeline.pass(outcome.findings, task)) fixed.push(finding);
  return fixed;
}

/**
 * A checker that fails on an untouched file, as it did before, is no fault of the patch; the file is still named. Where
 * it failed only before, nothing is known of the old findings.
 */
function withOldFailures(
  result: RunResult,
  failedBefore: ReadonlySet<string>,
  { differs, oldNames }: Sides,
): RunResult {
  const [old, failures] = partition(
    result.failures,
    (failure) => failedBefore.has(pairOf(failure)) && !differs(failure.file),
  );
  const recovered = result.completed.filter((task) => failedBefore.has(pairOfTask(task, oldNames)));
  const gaps = [
    ...old.map(({ checker, file, reason }) => ({
      checker,
      file,
      reason: `as before the patch, ${reason.replace(file, "it")}`,
    })),
    ...recovered.map(({ job }) => ({
      checker: job.checker,
      file: job.unit.file,
      reason: "it failed before the patch, so old findings may show as new",
    })),
  ];
  return { ...result, failures, gaps: [...result.gaps, ...gaps] };
}

/** `io` is for progress, which is shown under `label`. */
export async function compare(planned: Plan, step: Step, scope: Scope, label: string, io: Io): Promise<Compared> {
  const stages = blamingHeaders(step);
  const narrowed = narrowerOf(step);
  const whole = { ...planned, tasks: narrowed(planned.tasks, "after") };
  const sides = await Sides.of(whole, step.before, step.oldNames, stages);
  sides.olderTasks = narrowed(sides.olderTasks, "before");
  const affected = await withProgress(`${label}: finding what it affects`, io, (advance) =>
    affectedPart(whole, sides, { mayRead: scope.mayRead, mayOvershoot: true, advance }),
  );
  const checked = new Set(affected.tasks.map(({ job }) => job.unit.file));
  const plan = {
    ...affected,
    skips: affected.skips.filter(({ cause }) => cause !== "unaffected"),
    failures: affected.failures.filter(
      ({ file }) => checked.has(file) || sides.differs(file) || scope.isSetUpAnew(file),
    ),
  };

  if (checked.size >= MANY_FILES)
    say(io, `${label} affects ${checked.size} files, which are checked before and after it`);

  const raw: Finding[] = [];
  const included = new Set<string>();
  const touchedNames = groupBy(step.touched, (file) => basename(file));
  const failedBefore = new Set<string>();
  const before = counterparts(plan.tasks, sides);
  const result = await withProgress(`${label}: checking`, io, async (advance) => {
    let done = 0;
    const count = (): void => advance(++done, before.length + plan.tasks.length);
    for await (const { task, outcome } of sides.outcomesOf(before, sides.older)) {
      if (outcome.failure !== undefined) failedBefore.add(pairOfTask(task));
      count();
    }
    const onOutcome = (task: PlannedTask, outcome: Outcome): void => {
      sides.remember(task, outcome);
      if (task.checker.readsPatches) for (const finding of outcome.findings) raw.push(finding);
      for (const path of task.checker.ignoresHeaders ? [] : (outcome.inputs?.read ?? [])) {
        const file = touchedNames.has(basename(path)) ? canonicalFile(path, step.after) : task.job.unit.file;
        if (file !== task.job.unit.file) included.add(file);
      }
      count();
    };
    return executePlan(plan, stages(sides.newer, olderFindings(plan.tasks, sides, { isQuiet: true })), {
      onOutcome,
      isQuiet: true,
    });
  });
  return {
    plan,
    result: withOldFailures(result, failedBefore, sides),
    fixed: await fixedBy(result.completed, sides, stages),
    older: sides.older,
    raw,
    included,
  };
}
