import type { Availability, Job } from "../../../checkers/checker.ts";
import { groupBy, partition } from "../../base/collections.ts";
import { memoize } from "../../base/memoize.ts";
import type { CheckerRules, FolderRules, Suppression } from "../../config/rules.ts";
import type { Advance } from "../../exec/progress.ts";
import { dependenciesOf } from "../../exec/run-jobs.ts";
import type { Plan, PlannedTask, Skip } from "../../workspace/plan.ts";
import type { Sides } from "./sides.ts";

/** Under `mayOvershoot`: how many tasks count as many, and how many of those are asked first. */
const MANY = 200;
const SAMPLE = 24;

function describeJob(job: Job): string {
  return JSON.stringify({ ...job, tree: undefined });
}

function hidesAsMuch(then: CheckerRules, now: CheckerRules): boolean {
  const [oldTypes, newTypes] = [then, now].map(({ typedefs }) =>
    JSON.stringify(typedefs.map(({ type, source }) => [type, source])),
  );
  const ruleKey = ({ type, files, origin }: Suppression): string => JSON.stringify([type, files, origin.file]);
  const kept = new Set(now.suppressions.map(ruleKey));
  return oldTypes === newTypes && then.suppressions.every((rule) => kept.has(ruleKey(rule)));
}

function excludesAsMuch(then: FolderRules, now: FolderRules): boolean {
  return then.exclude.every((old) =>
    now.exclude.some(({ files, origin }) => files === old.files && origin.file === old.origin.file),
  );
}

/** Tells whether anything but a task's headers has changed: its file, job or tool, or the rules that hide findings. */
function setUpComparer({ olderTasks, newer, differs }: Sides): (task: PlannedTask) => Promise<boolean> {
  const byFile = groupBy(olderTasks, ({ job }) => job.unit.file);
  const sameRules = memoize((then: CheckerRules) => memoize((now: CheckerRules) => hidesAsMuch(then, now)));
  const toolDiffers = memoize(
    (tool: Availability) =>
      !tool.available || tool.identity.some((path) => !tool.incidental?.includes(path) && differs(path)),
  );
  return async ({ job, rules, checkerRules }) => {
    if (differs(job.unit.file)) return true;
    const same = byFile
      .get(job.unit.file)
      ?.find((old) => old.job.checker === job.checker && describeJob(old.job) === describeJob(job));
    if (same === undefined || same.rules.nearestConfig !== rules.nearestConfig) return true;
    return (
      !sameRules(same.checkerRules)(checkerRules) ||
      !excludesAsMuch(same.rules, rules) ||
      toolDiffers((await newer.locate(checkerRules, job.tree)).availability)
    );
  };
}

export interface Selecting {
  /** False for a file that is known to read no changed one. */
  readonly mayRead?: (file: string) => boolean;
  /** Takes all of many tasks where all of a sample are affected, since to ask about each would spare next to none. */
  readonly mayOvershoot?: boolean;
  readonly advance?: Advance;
}

/** The plan less the tasks that would show what they did in the older view. A task whose inputs are not known stays. */
export async function affectedPart(
  plan: Plan,
  sides: Sides,
  { mayRead, mayOvershoot, advance }: Selecting = {},
): Promise<Plan> {
  const { older, newer, differs } = sides;
  const isSetUpAnew = setUpComparer(sides);
  const affected = new Set<PlannedTask>();
  const doubtful: PlannedTask[] = [];
  for (const task of older.view.isWorkTree && newer.view.isWorkTree ? [] : plan.tasks) {
    if (await isSetUpAnew(task)) affected.add(task);
    else if (mayRead?.(task.job.unit.file) ?? true) doubtful.push(task);
  }
  const { io, context, request } = newer;
  const progress = request.caller === "person" && !request.options.verbose;
  const observe = async (tasks: readonly PlannedTask[], count?: Advance): Promise<void> => {
    let done = 0;
    for await (const { task, inputs } of dependenciesOf(tasks, { io, context, progress })) {
      count?.(++done, tasks.length);
      const isTouched = (path: string): boolean => differs(path) || sides.hasLostEntry(task.job.unit.file, path);
      if (inputs === undefined || inputs.read.some(isTouched) || inputs.missing.some(differs)) affected.add(task);
    }
  };
  const [ofText, readers] = partition(doubtful, ({ checker }) => checker.ignoresHeaders === true);
  const step = Math.floor(readers.length / SAMPLE);
  const sample = mayOvershoot && readers.length >= MANY ? readers.filter((_, index) => index % step === 0) : [];
  await observe([...ofText, ...sample]);
  if (sample.length > 0 && sample.every((task) => affected.has(task))) for (const task of readers) affected.add(task);
  else await observe(readers, advance);
  const [tasks, spared] = partition(plan.tasks, (task) => affected.has(task));
  const files = new Set(tasks.map(({ job }) => job.unit.file));
  const matters = (file: string): boolean => files.has(file) || differs(file);
  const skips: Skip[] = [
    ...plan.skips.map((skip): Skip => (matters(skip.file) ? skip : { file: skip.file, cause: "unaffected" })),
    ...spared.map(
      ({ job: { checker, unit } }): Skip => ({
        ...(matters(unit.file) && { checker }),
        file: unit.file,
        cause: "unaffected",
      }),
    ),
  ];
  return { ...plan, tasks, skips };
}
