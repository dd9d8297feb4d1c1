/** Gives the tasks of a check what the index knows, and says what kind of index that was. */
import { groupBy } from "../base/collections.ts";
import { UserError } from "../base/errors.ts";
import { counted } from "../base/messages.ts";
import { type IndexUse, joinIndexUses, type PlannedTask } from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Consultation } from "./consult.ts";
import { IndexFolder } from "./folder.ts";
import { informed } from "./informed-task.ts";
import { JobMaker, type Summarising } from "./jobs.ts";
import { indexFinder } from "./location.ts";

const NONE: IndexUse = { state: "none", files: 0, unread: 0 };

interface Informing {
  /** For each task that was given, in order. */
  readonly tasks: readonly PlannedTask[];
  /** Absent where no checker has a use for an index. */
  readonly index?: IndexUse | undefined;
}

/** What an index lacks can hide a finding anywhere, so each file that relies on it counts as partly checked. */
function withTrouble(tasks: readonly PlannedTask[], trouble: string): PlannedTask[] {
  const gap = `${trouble}, so findings that cross files may be wrong or missing; 'runchecks index' mends that`;
  return tasks.map((task) => ({ ...task, gap: task.gap === undefined ? gap : `${task.gap}; ${gap}` }));
}

async function informFrom(path: string, given: readonly PlannedTask[], workspace: Workspace): Promise<Informing> {
  const folder = IndexFolder.open(path);
  if (folder.manifest === undefined)
    return { tasks: withTrouble(given, "the index is damaged"), index: { ...NONE, state: "damaged" } };
  if (!folder.isOfThisVersion) {
    const tasks = withTrouble(given, "the index is stale: another version of runchecks has made it");
    return { tasks, index: { ...NONE, state: "stale" } };
  }
  const maker = new JobMaker(workspace);
  const jobs: Summarising[] = [];
  for (const { job } of given) jobs.push(await maker.jobFor(job));
  const consultation = new Consultation(folder, workspace);
  const summaries = await consultation.refresh(jobs);
  const tasks = given.map((task, index) =>
    informed(task, summaries.knownTo(consultation.recordOf(jobs[index]), task.checker.facets ?? [])),
  );
  const { records, damaged, stale } = consultation;
  const files = new Set(records.map(({ file }) => file)).size;
  const unread = new Set(records.flatMap(({ file, failure }) => (failure === undefined ? [] : file))).size;
  if (damaged.length > 0) {
    const trouble = `the index is damaged or incomplete for ${counted(damaged.length, "file")}`;
    return { tasks: withTrouble(tasks, trouble), index: { state: "damaged", files, unread } };
  }
  if (stale.size === 0) return { tasks, index: { state: "fresh", files, unread } };
  return {
    tasks: withTrouble(tasks, `the index is stale for ${counted(stale.size, "file")}`),
    index: { state: "stale", files, unread },
  };
}

/** All the tasks of one view are to be given at once, so that they know the same. */
export async function informTasks(tasks: readonly PlannedTask[], workspace: Workspace): Promise<Informing> {
  const { index: isWanted } = workspace.request.options;
  const users = tasks.filter(({ checker }) => checker.facets !== undefined);
  const find = isWanted === false ? () => undefined : indexFinder(workspace.io);
  const replacements = new Map<PlannedTask, PlannedTask>();
  const uses: (IndexUse | undefined)[] = [];
  for (const [path, group] of groupBy(users, ({ job }) => find(job))) {
    if (path === undefined && isWanted)
      throw new UserError(`--index: there is none for ${group[0].job.unit.file}; 'runchecks index' makes it`);
    const result = path === undefined ? { tasks: group, index: NONE } : await informFrom(path, group, workspace);
    for (const [place, task] of group.entries()) replacements.set(task, result.tasks[place]);
    uses.push(result.index);
  }
  return { tasks: tasks.map((task) => replacements.get(task) ?? task), index: joinIndexUses(uses) };
}
