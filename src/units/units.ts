/** From a request to the files to check, each with its compiler flags. */

import { dirname } from "node:path";
import { distinct } from "../base/collections.ts";
import { UserError } from "../base/errors.ts";
import { displayPath } from "../base/paths.ts";
import { folderOf, type NamedPath, requestedPaths, sourcesOf } from "../workspace/named-paths.ts";
import type { FoundUnit, FoundUnits } from "../workspace/plan.ts";
import { unknownOption } from "../workspace/unknown-option.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { buildsFor, unitsOfBuilds } from "./builds.ts";
import { includedFiles } from "./included-files.ts";

/** No checker can read a patch as a source file, though some would pass it. */
function refusePatches(paths: readonly NamedPath[], { io, sources }: Workspace): void {
  for (const { path, isFolder } of paths) {
    if (isFolder || /\.[chS]$/.test(path)) continue;
    if (/\.(patch|diff|mbo?x|eml)$/.test(path) || /^(From \S+ \w{3} \w{3} |diff --git )/.test(sources.get(path).text)) {
      throw new UserError(`${displayPath(path, io.cwd)} is a patch, not a source file; 'runchecks review' reads those`);
    }
  }
}

async function findSources(paths: readonly NamedPath[], workspace: Workspace): Promise<FoundUnits> {
  const { request, io } = workspace;
  const folders = paths.map(folderOf);
  const builds = buildsFor(folders[0] ?? io.cwd, workspace, folders);
  if (paths.length === 0 && builds.length === 0) {
    const [unknown] = request.unknownOptions;
    throw unknown ? unknownOption(unknown) : new UserError("name a file or folder to check; see runchecks --help");
  }
  const files = sourcesOf(paths);
  return unitsOfBuilds(builds, paths.length > 0 ? files : undefined, { folders, files }, workspace);
}

/** What a run without a path stands for: the trees of its files, or outside version control their outermost configs. */
async function foldersAround(units: readonly FoundUnit[], workspace: Workspace): Promise<string[]> {
  const around: string[] = [];
  for (const folder of distinct(units.map(({ file }) => dirname(file)))) {
    const { root } = workspace.treeOf(folder);
    around.push(...(root === "/" ? (await workspace.rulesFor(folder)).configs.slice(1, 2).map(dirname) : [root]));
  }
  return distinct(around);
}

export async function findUnits(workspace: Workspace): Promise<FoundUnits> {
  const { request, io } = workspace;
  const paths = requestedPaths(request, io.cwd, workspace.view);
  refusePatches(paths, workspace);
  const found = await findSources(paths, workspace);
  const folders = paths.filter(({ isFolder }) => isFolder).map(folderOf);
  const included = await includedFiles(
    paths.length > 0 ? folders : await foldersAround(found.units, workspace),
    workspace,
  );
  const known = new Set(found.units.map(({ file }) => file));
  const added = included.filter((file) => !known.has(file)).map((file) => includedUnit(file, io.cwd));
  return { ...found, units: [...found.units, ...added] };
}

export function includedUnit(file: string, directory: string): FoundUnit {
  return { file, directory, flags: undefined, isIncluded: true };
}
