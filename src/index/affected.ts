/** Which indexed files a change reaches through the summaries of the functions that they call. */
import { distinct, groupBy } from "../base/collections.ts";
import type { PlannedTask } from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Consultation } from "./consult.ts";
import { IndexFolder } from "./folder.ts";
import { informed } from "./informed-task.ts";
import { JobMaker, type Summarising } from "./jobs.ts";
import { indexFinder } from "./location.ts";

/** For each indexed file, what its jobs would be told in a view. */
async function knowledgeIn(
  folder: IndexFolder,
  tasks: readonly PlannedTask[],
  workspace: Workspace,
): Promise<Map<string, string>> {
  const maker = new JobMaker(workspace);
  const jobs: Summarising[] = [];
  for (const { job } of tasks) if (workspace.view.isFile(job.unit.file)) jobs.push(await maker.jobFor(job));
  const consultation = new Consultation(folder, workspace);
  const summaries = await consultation.refresh(jobs);
  const facets = distinct(tasks.flatMap(({ checker }) => checker.facets ?? []));
  const knowledge = new Map<string, string>();
  for (const record of consultation.records) {
    const { known } = informed(tasks[0], summaries.knownTo(record, facets)).job;
    knowledge.set(record.file, (knowledge.get(record.file) ?? "") + JSON.stringify(known));
  }
  return knowledge;
}

/** `tasks` cover the files that differ between the two views, or read one that does. */
export async function filesInformedAnew(
  tasks: readonly PlannedTask[],
  older: Workspace,
  newer: Workspace,
): Promise<string[]> {
  const find = indexFinder(newer.io);
  const users = tasks.filter(({ checker }) => checker.facets !== undefined && newer.request.options.index !== false);
  const files: string[] = [];
  for (const [path, group] of groupBy(users, ({ job }) => find(job))) {
    const folder = path === undefined ? undefined : IndexFolder.open(path);
    if (!folder?.isOfThisVersion) continue;
    const [then, now] = [await knowledgeIn(folder, group, older), await knowledgeIn(folder, group, newer)];
    for (const [file, known] of now) if (then.get(file) !== known) files.push(file);
  }
  return files;
}
