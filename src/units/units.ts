/** From a request to the files to check, each with its compiler flags. */

import { dirname, join, resolve } from "node:path";
import { isFile, isInside } from "../../checkers/support/files.ts";
import { distinct } from "../base/collections.ts";
import { UserError } from "../base/errors.ts";
import { canonicalFile, displayPath, realFolder } from "../base/paths.ts";
import type { DryRun } from "../cache/dry-runs.ts";
import { folderOf, type NamedPath, requestedPaths, sourcesOf } from "../workspace/named-paths.ts";
import type { FoundUnit, FoundUnits } from "../workspace/plan.ts";
import { baseFolder, namedFolder, sourceOfBuild } from "../workspace/tree.ts";
import { unknownOption } from "../workspace/unknown-option.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Database } from "./compile-database.ts";
import { DATABASE_NAME, readCompileDatabase } from "./compile-database.ts";
import { includedFiles } from "./included-files.ts";
import { askKbuild, requirePrepared } from "./kbuild.ts";
import { goalsFor } from "./kbuild-goals.ts";
import { asKernelUnit } from "./kernel-flags.ts";

/** The units of the files, in their order. A file without a compile command gets one unit all the same. */
function unitsOf(
  files: readonly string[],
  compiled: readonly FoundUnit[],
  workspace: Workspace,
  hasDatabase = false,
): FoundUnit[] {
  const { request, io } = workspace;
  const byFile = new Map<string, FoundUnit[]>(files.map((file) => [file, []]));
  for (const unit of compiled) {
    byFile.get(unit.file)?.push({ ...unit, flags: [...(unit.flags ?? []), ...(request.compilerFlags ?? [])] });
  }
  const hasCommands = compiled.length > 0 || request.options.kbuild !== undefined;
  return [...byFile].flatMap(([file, units]) => {
    if (units.length > 0) return units;
    const needsFlags = hasDatabase || workspace.treeOf(dirname(file)).kernel !== undefined;
    const flags = needsFlags ? (hasCommands ? undefined : request.compilerFlags) : (request.compilerFlags ?? []);
    return [{ file, directory: io.cwd, flags }];
  });
}

async function unitsFromKbuild(named: string, paths: readonly NamedPath[], workspace: Workspace): Promise<FoundUnits> {
  const objtree = namedFolder("--kbuild", named, workspace.io.cwd);
  requirePrepared(objtree);
  const source = sourceOfBuild(objtree);
  const files = sourcesOf(paths);
  const answers: DryRun[] = [];
  for (const goals of goalsFor(paths.map(folderOf), source))
    answers.push(await askKbuild(objtree, goals, files, workspace));
  const units = unitsOf(
    files,
    answers.flatMap((answer) => answer.units),
    workspace,
  );
  const errors = answers.flatMap((answer) => answer.errors);
  const failures = units.flatMap(({ file, flags }) => {
    const error = flags === undefined ? errors.find(({ path }) => isInside(path, file)) : undefined;
    return error === undefined ? [] : { file, reason: `make gave no compile command: ${error.text}` };
  });
  return { units, failures };
}

/** Why a database cannot be the one of this tree, if so. */
function whyForeign({ units, files: [path], named }: Database, { io, treeOf }: Workspace): string | undefined {
  const name = displayPath(path, io.cwd);
  if (named.length === 0)
    return `${name} has no commands; a tool that records a build needs one that compiles everything`;
  if (!named.some(isFile)) return `${name} is of another checkout: none of its files exists, such as ${named[0]}`;
  const base = baseFolder(treeOf(realFolder(dirname(path))), io.cwd);
  const isOwn = (file: string): boolean => isInside(base, canonicalFile(file));
  if (units.length > 0 || !isOwn(path) || named.some(isOwn)) return undefined;
  return `${name} is of another checkout: all of its files lie elsewhere, such as ${named[0]}`;
}

/** The units that a database gives in a workspace's view. Without `files`, all that it has. */
export function compiledUnits(
  path: string,
  files: ReadonlySet<string> | undefined,
  workspace: Workspace,
): { units: FoundUnit[]; flagFiles: string[]; complaint: string | undefined } {
  const isWanted = (file: string): boolean => files?.has(file) ?? true;
  const database = readCompileDatabase(path, workspace.io.cwd, isWanted, workspace.view);
  const complaint = whyForeign(database, workspace);
  const compiled = database.units.map((unit) =>
    workspace.treeOf(dirname(unit.file)).kernel === undefined ? unit : asKernelUnit(unit),
  );
  const all = [...(files ?? compiled.map(({ file }) => file).sort())];
  return { units: unitsOf(all, compiled, workspace, complaint === undefined), flagFiles: database.files, complaint };
}

/** A database of another checkout is an error. One that nobody named still lets the files' findings be shown. */
function unitsFromDatabase(path: string, paths: readonly NamedPath[], workspace: Workspace): FoundUnits {
  const wanted = paths.length > 0 ? new Set(sourcesOf(paths)) : undefined;
  const { units, flagFiles, complaint: reason } = compiledUnits(path, wanted, workspace);
  if (reason === undefined) return { units, flagFiles };
  if (paths.length === 0 || workspace.request.options["compile-commands"] !== undefined) throw new UserError(reason);
  return { units, failures: units.map(({ file }) => ({ file, reason, isUnproven: true })) };
}

/** No checker can read a patch as a source file, though some would pass it. */
function refusePatches(paths: readonly NamedPath[], { io, sources }: Workspace): void {
  for (const { path, isFolder } of paths) {
    if (isFolder || /\.[chS]$/.test(path)) continue;
    if (/\.(patch|diff|mbo?x|eml)$/.test(path) || /^(From \S+ \w{3} \w{3} |diff --git )/.test(sources.get(path).text)) {
      throw new UserError(`${displayPath(path, io.cwd)} is a patch, not a source file; apply it and use --since`);
    }
  }
}

/** At the tree's root, or in `build` there; a project that has no root may keep it in the current folder. */
export function findDatabase(folder: string, { io, treeOf }: Workspace): string | undefined {
  const tree = treeOf(folder);
  const places = tree.kernel === undefined ? [".", "build"] : ["."];
  return places.map((place) => join(baseFolder(tree, io.cwd), place, DATABASE_NAME)).find(isFile);
}

async function findSources(paths: readonly NamedPath[], workspace: Workspace): Promise<FoundUnits> {
  const { request, io } = workspace;
  const { kbuild, "compile-commands": named } = request.options;
  if (kbuild !== undefined) return unitsFromKbuild(kbuild, paths, workspace);
  if (named !== undefined) return unitsFromDatabase(resolve(io.cwd, named), paths, workspace);
  const folder = paths.length > 0 ? folderOf(paths[0]) : io.cwd;
  const found = request.caller === "person" ? findDatabase(folder, workspace) : undefined;
  if (found !== undefined) return unitsFromDatabase(found, paths, workspace);
  if (paths.length === 0) {
    const [unknown] = request.unknownOptions;
    throw unknown ? unknownOption(unknown) : new UserError("name a file or folder to check; see runchecks --help");
  }
  return { units: unitsOf(sourcesOf(paths), [], workspace) };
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
  const { kbuild, "compile-commands": named } = request.options;
  if (kbuild !== undefined && named !== undefined) throw new UserError("give either --kbuild or -p, not both");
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
