/** Whether other files have a use for a name, which decides whether it could be static. */
import { dirname, join } from "node:path";
import type { Job } from "../../checkers/checker.ts";
import { memoize } from "../base/memoize.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { Consultation } from "./consult.ts";
import { IndexFolder } from "./folder.ts";
import { indexFinder } from "./location.ts";
import type { UnitRecord } from "./record.ts";

/** Undefined unless the index is fresh, and could read all its files. */
async function soundRecords(path: string, workspace: Workspace): Promise<readonly UnitRecord[] | undefined> {
  const folder = IndexFolder.open(path);
  if (!folder.isOfThisVersion) return undefined;
  const consultation = new Consultation(folder, workspace);
  await consultation.refresh([]);
  const { records, stale, damaged } = consultation;
  return stale.size + damaged.length > 0 || records.some(({ failure }) => failure !== undefined) ? undefined : records;
}

/**
 * Tells whether an index vouches that only the job's file names a function or a variable. An index knows only the C
 * files of one configuration, so the other sources of the same folder, assembly among them, are searched as text.
 */
export function voucherOf(workspace: Workspace): (job: Job, name: string) => Promise<boolean> {
  const { request, io, view, sources } = workspace;
  const find = indexFinder(io);
  const recordsIn = memoize((path: string) => soundRecords(path, workspace));
  return async (job, name) => {
    const { file } = job.unit;
    const path = request.options.index === false ? undefined : find(job);
    const records = path === undefined ? undefined : await recordsIn(path);
    const indexed = new Set(records?.map((record) => record.file));
    if (!indexed.has(file) || records?.some((record) => record.file !== file && record.uses.includes(name)))
      return false;
    const siblings = view.list(dirname(file)).map((each) => join(dirname(file), each));
    const unknown = siblings.filter((each) => /\.(?:[csS]|cc|cpp|rs|lds)$/.test(each) && !indexed.has(each));
    return !unknown.some((each) =>
      sources
        .get(each)
        .text.split(/[^\w$]+/)
        .includes(name),
    );
  };
}
