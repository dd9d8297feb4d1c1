import { basename, dirname } from "node:path";
import { isInside } from "../../checkers/support/files.ts";
import { differsBetween } from "../../checkers/support/source-view.ts";
import { distinct, groupBy, partition } from "../base/collections.ts";
import { requestedPaths } from "../workspace/named-paths.ts";
import type { FoundUnit, Plan } from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { unitsOfBuilds } from "./builds.ts";
import { includedUnit } from "./units.ts";

/** Asks the builds in the older view; undefined where they would say the same, or had nothing to say then. */
async function unitsOfOlderBuilds(
  { found, workspace }: Plan,
  older: Workspace,
  files: readonly string[],
): Promise<readonly FoundUnit[] | undefined> {
  const { builds, question, flagFiles = [], makefiles = [] } = found;
  const differs = (path: string): boolean => differsBetween(older.view, workspace.view, path);
  if (builds === undefined || question === undefined || ![...flagFiles, ...makefiles].some(differs)) return undefined;
  const asked = new Set(question.files);
  const others = files.filter((file) => !asked.has(file));
  const wider = { folders: [...question.folders, ...others.map(dirname)], files: [...question.files, ...others] };
  return (await unitsOfBuilds(builds, files, wider, older).catch(() => undefined))?.units;
}

/** The units that a plan's request would have found in an older view. `oldNames` leads from a file to its name there. */
export async function olderUnits(
  plan: Plan,
  older: Workspace,
  oldNames: ReadonlyMap<string, string>,
): Promise<FoundUnit[]> {
  const { request, io, view } = plan.workspace;
  const existed = (file: string): boolean => older.view.isFile(file);
  const units = plan.found.units.filter(({ isIncluded }) => !isIncluded);
  const surviving = plan.found.units
    .map((unit) => ({ ...unit, file: oldNames.get(unit.file) ?? unit.file }))
    .filter(({ file }) => existed(file));
  const [included, kept] = partition(surviving, ({ isIncluded }) => isIncluded === true);

  // A deleted file has no compile command any more, so it borrows that of a file which may have taken its code.
  const named = requestedPaths(request, io.cwd, view);
  const names = new Set(surviving.map(({ file }) => file));
  const changed = distinct([older.view, view].flatMap(({ overlay }) => [...overlay.changes.keys()]));
  const gone = changed.filter((file) => !names.has(file) && existed(file) && !view.isFile(file));
  const [deleted, deletedOthers] = partition(gone, (file) => file.endsWith(".c"));
  const compiled = units.filter(({ flags }) => flags !== undefined);
  const added = compiled.find(({ file }) => !existed(file));
  const byFolder = groupBy(compiled, ({ file }) => dirname(file));
  const byName = groupBy(compiled, ({ file }) => basename(file));
  const ofDeleted = deleted.flatMap((file) => {
    const heir = byName.get(basename(file))?.[0] ?? byFolder.get(dirname(file))?.[0] ?? added;
    const wasNamed = named.some(({ path }) => isInside(path, file));
    return heir === undefined && !wasNamed
      ? []
      : { ...(heir ?? units[0] ?? { directory: io.cwd, flags: undefined }), file };
  });

  const all = [...kept, ...ofDeleted];
  const files = distinct(all.map(({ file }) => file));
  // The older configs decide which of these count.
  const mayBeIncluded = [...included, ...deletedOthers.map((file) => includedUnit(file, io.cwd))];
  return [...((await unitsOfOlderBuilds(plan, older, files)) ?? all), ...mayBeIncluded];
}
