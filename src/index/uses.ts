/** Whether other files have a use for a name, which decides whether it could be static. */
import type { Job } from "../../checkers/checker.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Consultation } from "./consult.ts";
import { IndexFolder } from "./folder.ts";
import { JobMaker } from "./jobs.ts";
import { indexFinder } from "./location.ts";

/**
 * For the job's file, tells whether another indexed file names a function or a variable. Undefined unless an index has the
 * file, is fresh, and could read all its files. An index knows only the C files of one configuration.
 */
export async function usesInIndex(workspace: Workspace, job: Job): Promise<((name: string) => boolean) | undefined> {
  const { file } = job.unit;
  const path = workspace.request.options.index === false ? undefined : indexFinder(workspace.io)(job);
  const folder = path === undefined ? undefined : IndexFolder.open(path);
  if (!folder?.isOfThisVersion || !Object.values(folder.manifest?.units ?? {}).includes(file)) return undefined;
  const consultation = new Consultation(folder, workspace);
  await consultation.refresh([await new JobMaker(workspace).jobFor(job)]);
  const { records, stale, damaged } = consultation;
  if (stale.size + damaged.length > 0 || records.some(({ failure }) => failure !== undefined)) return undefined;
  return (name) => records.some((record) => record.file !== file && record.uses.includes(name));
}
