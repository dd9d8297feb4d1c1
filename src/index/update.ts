/** `runchecks index`: brings the index of some units up to date, and reads only those that need it. */
import { rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { describeError, folderAround, isInside } from "../../checkers/support/files.ts";
import { groupBy, partition } from "../base/collections.ts";
import { digestOf, digestOfParts } from "../base/digest.ts";
import { UserError } from "../base/errors.ts";
import { realFolder } from "../base/paths.ts";
import { Snapshot } from "../cache/file-states.ts";
import type { InputSet } from "../cache/input-tables.ts";
import { steadyInputs } from "../cache/memo.ts";
import { followCompiler } from "../units/compilers/follow.ts";
import type { FoundUnit, FoundUnits } from "../workspace/plan.ts";
import { namedFolder, sourceOfBuild } from "../workspace/tree.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { IndexFolder, indexesFolder, indexName, type Manifest } from "./folder.ts";
import { JobMaker, type Summarising } from "./jobs.ts";
import { buildOf, indexFinder } from "./location.ts";
import type { UnitRecord } from "./record.ts";
import { TreeIndex, type Wanted } from "./tree-index.ts";

/** A shell changes these by itself. */
const VOLATILE_VARIABLES = ["_", "OLDPWD", "SHLVL", "COLUMNS", "LINES"];

/** The paths that the units are all of; absent, they are all that there is. */
type Scope = readonly string[] | undefined;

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
  const root =
    tops.find((top) => isInside(top, cwd)) ?? (jobs[0].job.tree.root === "/" && isInside(cwd, tops[0]) ? cwd : tops[0]);
  return jobs[0].job.tree.kernel === undefined ? folderAround(root, tops) : root;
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

/** A fault of the disk ends the command. */
function openIndex(folder: IndexFolder, workspace: Workspace): TreeIndex {
  return new TreeIndex(folder, workspace, attemptIn(folder.path));
}

/** Tells whether a record holds, if its job is the same. */
function freshnessTest(
  folder: IndexFolder,
  isUnchanged: (inputs: InputSet) => boolean,
): (record: UnitRecord) => boolean {
  const whole = folder.wholeDetails();
  return ({ inputs, readings }) =>
    inputs !== undefined && isUnchanged(inputs) && Object.values(readings).every(({ details }) => whole.has(details));
}

async function finishUpdate(index: TreeIndex, wanted: readonly Wanted[], origin: Manifest["origin"]): Promise<Update> {
  const { folder } = index;
  await index.summarise(wanted);
  await index.settle((records) => records, true);
  const records = [...index.records.values()];
  attemptIn(folder.path)(() => {
    folder.writeManifest(Object.fromEntries(records.map(({ id, file }) => [id, file])), origin);
    folder.writeStamps();
    folder.keepOnly(records);
  });
  return { records, filesRead: index.read.size };
}

/** All that make's answer depends on besides the files that it reads. Undefined unless one whole kernel build is asked for. */
function questionOf({ request: { options, operands, compilerFlags }, io, context }: Workspace): string | undefined {
  if (options.kbuild?.length !== 1 || !context.reuse) return undefined;
  const variables = Object.entries(io.environment).filter(([name]) => !VOLATILE_VARIABLES.includes(name));
  return digestOf(JSON.stringify([io.cwd, options.kbuild, options.root, operands, compilerFlags, variables.sort()]));
}

function originOf(
  { makefiles = [], failures = [] }: FoundUnits,
  folder: IndexFolder,
  startedAt: number,
  workspace: Workspace,
): Manifest["origin"] {
  const { view } = workspace;
  const question = questionOf(workspace);
  if (question === undefined || makefiles.length === 0 || failures.length > 0) return undefined;
  const [read, missing] = partition(makefiles, (path) => view.isFile(path));
  const steady = steadyInputs({ inputs: { read, missing }, startedAt }, new Snapshot(view));
  attemptIn(folder.path)(() => steady && folder.tables.add([steady]));
  const inputs = steady && folder.tables.describe(steady);
  return inputs && { question, inputs };
}

/**
 * The usual case after an edit, in which to list a kernel's units would take longer than all the rest: no makefile has
 * changed, so each unit has the command that it had. Undefined where that is not certain.
 */
export async function updateKnownUnits(workspace: Workspace): Promise<Update | undefined> {
  const { io, view, request } = workspace;
  const question = questionOf(workspace);
  if (question === undefined) return undefined;
  const directory = namedFolder("--kbuild", request.options.kbuild?.[0] as string, io.cwd);
  const root = sourceOfBuild(directory);
  const path = indexFinder(io)({
    unit: { file: join(root, "Makefile"), directory, flags: [] },
    tree: { root, kernel: root },
  });
  const folder = path === undefined ? undefined : IndexFolder.openAfresh(path);
  const { origin, units = {} } = folder?.manifest ?? {};
  if (!folder?.isOfThisVersion || origin?.question !== question) return undefined;
  const isUnchanged = folder.verifierIn(view);
  if (!isUnchanged(origin.inputs)) return undefined;
  const index = openIndex(folder, workspace);
  if (index.records.size < Object.keys(units).length) return undefined;
  const isFresh = freshnessTest(folder, isUnchanged);
  const maker = new JobMaker(workspace);
  const wanted: Wanted[] = [];
  for (const record of index.records.values()) {
    if (isFresh(record) && record.rules === (await maker.rulesIn(dirname(record.file))).digest) continue;
    const job = view.isFile(record.file) ? index.jobOf(record) : undefined;
    if (job === undefined) return undefined;
    wanted.push({ ...(await maker.jobFor(job)), id: record.id, isKept: true });
  }
  return finishUpdate(index, wanted, origin);
}

async function updateOne(
  folder: IndexFolder,
  jobs: readonly Summarising[],
  scope: Scope,
  origin: Manifest["origin"],
  workspace: Workspace,
): Promise<Update> {
  const { view, context } = workspace;
  const index = openIndex(folder, workspace);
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
  const isFresh = freshnessTest(folder, folder.verifierIn(view));
  const wanted = asked.filter(({ id, command, rules }) => {
    const record = context.reuse ? index.records.get(id) : undefined;
    return record?.command !== command || record.rules !== rules || !isFresh(record);
  });
  // An interrupted run then leaves an index that says what it lacks, and from which the next run goes on.
  attemptIn(folder.path)(() =>
    folder.writeManifest(Object.fromEntries(asked.map(({ id, job }) => [id, job.unit.file]))),
  );
  return finishUpdate(index, wanted, origin);
}

/** One update for each build of a kernel. `startedAt` is a `Date.now()` from before the units were found. */
export async function updateIndexes(
  found: FoundUnits,
  scope: Scope,
  startedAt: number,
  workspace: Workspace,
): Promise<Update[]> {
  const { io } = workspace;
  const indexes = indexesFolder(io);
  if (indexes === undefined)
    throw new UserError("there is no cache folder for an index: set HOME or RUNCHECKS_CACHE_DIR");
  const updates: Update[] = [];
  for (const [build, jobs] of groupBy(await jobsOf(found.units, workspace), ({ job }) => buildOf(job))) {
    const [existing, ...others] = new Set(scope === undefined ? [] : jobs.map(({ job }) => job).map(indexFinder(io)));
    const path = (others.length === 0 && existing) || join(indexes, indexName(rootOf(jobs, realFolder(io.cwd)), build));
    // Its records are sealed like this version's, and so must be gone before there is a manifest.
    if (!IndexFolder.openAfresh(path).isOfThisVersion)
      attemptIn(path)(() => rmSync(path, { recursive: true, force: true }));
    const folder = IndexFolder.openAfresh(path);
    updates.push(await updateOne(folder, jobs, scope, originOf(found, folder, startedAt, workspace), workspace));
  }
  return updates;
}
