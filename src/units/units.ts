/** From a request to the files to check, each with its compiler flags. */

import { dirname, join, resolve } from "node:path";
import type { CompileUnit } from "../../checkers/checker.ts";
import { isFile, isInside } from "../../checkers/support/files.ts";
import { UserError } from "../base/errors.ts";
import { displayPath } from "../base/paths.ts";
import type { DryRun } from "../cache/dry-runs.ts";
import { folderOf, type NamedPath, requestedPaths, sourcesOf } from "../workspace/named-paths.ts";
import type { FoundUnits } from "../workspace/plan.ts";
import { namedFolder, sourceOfBuild } from "../workspace/tree.ts";
import { unknownOption } from "../workspace/unknown-option.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Database } from "./compile-database.ts";
import { DATABASE_NAME, readCompileDatabase } from "./compile-database.ts";
import { askKbuild, requirePrepared } from "./kbuild.ts";
import { goalsFor } from "./kbuild-goals.ts";
import { withCheckFlags } from "./kernel-flags.ts";

/** The units of the files, in their order. A file without a compile command gets one unit all the same. */
function unitsOf(files: readonly string[], compiled: readonly CompileUnit[], workspace: Workspace): CompileUnit[] {
  const { request, io } = workspace;
  const byFile = new Map<string, CompileUnit[]>(files.map((file) => [file, []]));
  for (const unit of compiled) {
    byFile.get(unit.file)?.push({ ...unit, flags: [...(unit.flags ?? []), ...(request.compilerFlags ?? [])] });
  }
  const hasCommands = compiled.length > 0 || request.options.kbuild !== undefined;
  return [...byFile].flatMap(([file, units]) => {
    if (units.length > 0) return units;
    const isKernelFile = workspace.treeOf(dirname(file)).kernel !== undefined;
    const flags = isKernelFile ? (hasCommands ? undefined : request.compilerFlags) : (request.compilerFlags ?? []);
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

/** The units that a database gives in a workspace's view. Without `files`, all that it has. */
export function compiledUnits(path: string, files: ReadonlySet<string> | undefined, workspace: Workspace): Database {
  const database = readCompileDatabase(path, workspace.io.cwd, (file) => files?.has(file) ?? true, workspace.view);
  const compiled = database.units.map((unit) => {
    const isKernelFile = workspace.treeOf(dirname(unit.file)).kernel !== undefined;
    return isKernelFile ? { ...unit, flags: withCheckFlags(unit.flags ?? [], unit.directory) } : unit;
  });
  return { ...database, units: unitsOf([...(files ?? compiled.map(({ file }) => file).sort())], compiled, workspace) };
}

/** A database of another checkout is an error. One that nobody named still lets the files' findings be shown. */
function unitsFromDatabase(path: string, paths: readonly NamedPath[], workspace: Workspace): FoundUnits {
  const { units, files, lostFile } = compiledUnits(
    path,
    paths.length > 0 ? new Set(sourcesOf(paths)) : undefined,
    workspace,
  );
  if (lostFile === undefined) return { units, flagFiles: files };
  const name = displayPath(files[0], workspace.io.cwd);
  const reason = `${name} is of another checkout: none of its files exists, such as ${lostFile}`;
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

/** At the tree's root; a project that has no root may keep it in the current folder. */
function findDatabase(paths: readonly NamedPath[], { io, treeOf }: Workspace): string | undefined {
  const { root } = treeOf(paths.length > 0 ? folderOf(paths[0]) : io.cwd);
  return [join(root === "/" ? io.cwd : root, DATABASE_NAME)].find(isFile);
}

export async function findUnits(workspace: Workspace): Promise<FoundUnits> {
  const { request, io } = workspace;
  const { kbuild, "compile-commands": named } = request.options;
  if (kbuild !== undefined && named !== undefined) throw new UserError("give either --kbuild or -p, not both");
  const paths = requestedPaths(request, io.cwd, workspace.view);
  refusePatches(paths, workspace);
  if (kbuild !== undefined) return unitsFromKbuild(kbuild, paths, workspace);
  if (named !== undefined) return unitsFromDatabase(resolve(io.cwd, named), paths, workspace);
  const found = request.caller === "person" ? findDatabase(paths, workspace) : undefined;
  if (found !== undefined) return unitsFromDatabase(found, paths, workspace);
  if (paths.length === 0) {
    const [unknown] = request.unknownOptions;
    throw unknown ? unknownOption(unknown) : new UserError("name a file or folder to check; see runchecks --help");
  }
  return { units: unitsOf(sourcesOf(paths), [], workspace) };
}
