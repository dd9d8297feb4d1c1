/** From a request to the files to check, each with its compiler flags. */
import { dirname, join, relative, resolve } from "node:path";
import type { CompileUnit } from "../../checkers/checker.ts";
import { isFile, isInside, statusOf } from "../../checkers/support/files.ts";
import { UserError } from "../base/errors.ts";
import { folderOf, type NamedPath, namedPath, sourcesOf } from "../workspace/named-paths.ts";
import type { Request } from "../workspace/request.ts";
import { namedFolder, sourceOfBuild } from "../workspace/tree.ts";
import { unknownOption } from "../workspace/unknown-option.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { DATABASE_NAME, readCompileDatabase } from "./compile-database.ts";
import { kbuildUnits, requirePrepared } from "./kbuild.ts";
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

/** As with make, a path may be relative to the kernel's sources, or name their counterpart in the build folder. */
function kernelPath(operand: string, objtree: string, source: string, cwd: string): NamedPath {
  const here = resolve(cwd, operand);
  const isInBuild = isInside(objtree, here) && !(isInside(source, here) && isInside(objtree, source));
  const candidates = isInBuild ? [join(source, relative(objtree, here)), here] : [here, resolve(source, operand)];
  return namedPath(candidates.find(statusOf) ?? operand, cwd);
}

/** The files and folders that the command line names. */
export function requestedPaths({ operands, options }: Request, cwd: string): NamedPath[] {
  if (options.kbuild === undefined) return operands.map((operand) => namedPath(operand, cwd));
  const objtree = namedFolder("--kbuild", options.kbuild, cwd);
  const source = sourceOfBuild(objtree);
  return (operands.length > 0 ? operands : [source]).map((operand) => kernelPath(operand, objtree, source, cwd));
}

async function unitsFromKbuild(named: string, workspace: Workspace): Promise<CompileUnit[]> {
  const { request, io } = workspace;
  const objtree = namedFolder("--kbuild", named, io.cwd);
  requirePrepared(objtree);
  const source = sourceOfBuild(objtree);
  const paths = requestedPaths(request, io.cwd);
  const files = sourcesOf(paths);
  const compiled: (readonly CompileUnit[])[] = [];
  for (const goals of goalsFor(paths.map(folderOf), source)) {
    compiled.push(await kbuildUnits(objtree, goals, files, workspace));
  }
  return unitsOf(files, compiled.flat(), workspace);
}

function unitsFromDatabase(database: string, paths: readonly NamedPath[], workspace: Workspace): CompileUnit[] {
  const files = new Set(sourcesOf(paths));
  const entries = readCompileDatabase(database, workspace.io.cwd, (file) => paths.length === 0 || files.has(file));
  const compiled = entries.map((unit) => {
    const isKernelFile = workspace.treeOf(dirname(unit.file)).kernel !== undefined;
    return isKernelFile ? { ...unit, flags: withCheckFlags(unit.flags ?? [], unit.directory) } : unit;
  });
  return unitsOf(paths.length > 0 ? [...files] : compiled.map(({ file }) => file).sort(), compiled, workspace);
}

/** At the tree's root; a project that has no root may keep it in the current folder. */
function findDatabase(paths: readonly NamedPath[], { io, treeOf }: Workspace): string | undefined {
  const { root } = treeOf(paths.length > 0 ? folderOf(paths[0]) : io.cwd);
  return [join(root === "/" ? io.cwd : root, DATABASE_NAME)].find(isFile);
}

export async function findUnits(workspace: Workspace): Promise<CompileUnit[]> {
  const { request, io } = workspace;
  const { kbuild, "compile-commands": named } = request.options;
  if (kbuild !== undefined && named !== undefined) throw new UserError("give either --kbuild or -p, not both");
  if (kbuild !== undefined) return unitsFromKbuild(kbuild, workspace);

  const paths = requestedPaths(request, io.cwd);
  if (named !== undefined) return unitsFromDatabase(resolve(io.cwd, named), paths, workspace);
  const found = request.caller === "person" ? findDatabase(paths, workspace) : undefined;
  if (found !== undefined) return unitsFromDatabase(found, paths, workspace);
  if (paths.length === 0) {
    const [unknown] = request.unknownOptions;
    throw unknown ? unknownOption(unknown) : new UserError("name a file or folder to check; see runchecks --help");
  }
  return unitsOf(sourcesOf(paths), [], workspace);
}
