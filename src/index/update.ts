/** `runchecks index`: brings the index of some units up to date, and reads only those that need it. */
import { dirname, join } from "node:path";
import { describeError, isInside } from "../../checkers/support/files.ts";
import { groupBy } from "../base/collections.ts";
import { digestOfParts } from "../base/digest.ts";
import { UserError } from "../base/errors.ts";
import { realFolder } from "../base/paths.ts";
import { Snapshot } from "../cache/file-states.ts";
import { followCompiler } from "../units/compilers/follow.ts";
import type { FoundUnit } from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { IndexFolder, indexesFolder, indexName } from "./folder.ts";
import { JobMaker, type Summarising } from "./jobs.ts";
import { buildOf, indexFinder } from "./location.ts";
import type { UnitRecord } from "./record.ts";
import { TreeIndex, type Wanted } from "./tree-index.ts";

export interface Update {
  readonly records: readonly UnitRecord[];
  readonly filesRead: number;
}

async function jobsOf(units: readonly FoundUnit[], workspace: Workspace): Promise<Summarising[]> {
  const maker = new JobMaker(workspace);
  const jobs: Summarising[] = [];
  for (const unit of units) {
    const folder = dirname(unit.file);
    const { settings } = await maker.rulesIn(folder);
    const bare = { checker: "", unit, tree: workspace.treeOf(folder), ...settings, lineLength: undefined };
    jobs.push(await maker.jobFor((await followCompiler(bare, unit, true, workspace)).job));
  }
  return jobs;
}

/** The root of the outermost tree, or outside version control the folder that holds all the files and this one. */
function rootOf(jobs: readonly Summarising[], cwd: string): string {
  const tops = jobs.map(({ job: { tree, unit } }) => (tree.root === "/" ? dirname(unit.file) : tree.root));
  let root =
    tops.find((top) => isInside(top, cwd)) ?? (jobs[0].job.tree.root === "/" && isInside(cwd, tops[0]) ? cwd : tops[0]);
  if (jobs[0].job.tree.kernel === undefined) for (const top of tops) while (!isInside(root, top)) root = dirname(root);
  return root;
}

function attemptIn(path: string): (write: () => void) => void {
  return (write) => {
    try {
      write();
    } catch (error) {
      throw new UserError(`cannot write the index in ${path}: ${describeError(error)}`);
    }
  };
}

async function updateOne(
  path: string,
  jobs: readonly Summarising[],
  scope: readonly string[] | undefined,
  workspace: Workspace,
): Promise<Update> {
  const { view, context, request } = workspace;
  const folder = IndexFolder.open(path);
  const attempt = attemptIn(path);
  const index = new TreeIndex(folder, workspace, { attempt, showsStats: request.options.stats });
  const whole = folder.wholeDetails();
  const asked = [...groupBy(jobs, ({ job }) => job.unit.file)].flatMap(([file, own]) =>
    own.map((each, count): Wanted => ({ ...each, id: digestOfParts(file, count), isKept: true })),
  );
  const ids = new Set(asked.map(({ id }) => id));
  const maker = new JobMaker(workspace);
  // What an earlier run has indexed elsewhere in the tree stays, under the command that it had then.
  for (const record of [...index.records.values()].filter(({ id }) => !ids.has(id))) {
    const isElsewhere = scope?.every((named) => !isInside(named, record.file)) && view.isFile(record.file);
    const job = isElsewhere ? index.jobOf(record) : undefined;
    if (job === undefined) index.records.delete(record.id);
    else asked.push({ ...(await maker.jobFor(job)), id: record.id, isKept: true });
  }
  const isUnchanged = folder.tables.verifier(new Snapshot(view));
  const isFresh = ({ id, command, rules }: Wanted): boolean => {
    const record = context.reuse ? index.records.get(id) : undefined;
    if (record?.command !== command || record.rules !== rules || record.inputs === undefined) return false;
    return Object.values(record.readings).every(({ details }) => whole.has(details)) && isUnchanged(record.inputs);
  };
  const wanted = asked.filter((each) => !isFresh(each));
  const units = Object.fromEntries(asked.map(({ id, job }) => [id, job.unit.file]));
  // An interrupted run then leaves an index that says what it lacks, and from which the next run goes on.
  attempt(() => {
    if (!folder.isOfThisVersion) folder.keepOnly([]);
    folder.writeManifest(units);
  });
  await index.summarise(wanted);
  await index.settle((records) => records, true);
  const records = [...index.records.values()];
  attempt(() => {
    folder.keepOnly(records);
    folder.writeManifest(units);
  });
  return { records, filesRead: index.read.size };
}

/** One update for each build of a kernel. `scope` is the paths that the units are all of; absent, they are all that there is. */
export async function updateIndexes(
  units: readonly FoundUnit[],
  scope: readonly string[] | undefined,
  workspace: Workspace,
): Promise<Update[]> {
  const { io } = workspace;
  const indexes = indexesFolder(io);
  if (indexes === undefined)
    throw new UserError("there is no cache folder for an index: set HOME or RUNCHECKS_CACHE_DIR");
  const updates: Update[] = [];
  for (const [build, jobs] of groupBy(await jobsOf(units, workspace), ({ job }) => buildOf(job))) {
    const [existing, ...others] = new Set(scope === undefined ? [] : jobs.map(({ job }) => job).map(indexFinder(io)));
    const path = (others.length === 0 && existing) || join(indexes, indexName(rootOf(jobs, realFolder(io.cwd)), build));
    updates.push(await updateOne(path, jobs, scope, workspace));
  }
  return updates;
}
