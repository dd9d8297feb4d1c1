/** The compile commands that builds have for some files, in any view. */
import { dirname, join, resolve } from "node:path";
import { foldersUpFrom, isFile, isInside } from "../../checkers/support/files.ts";
import { addIfNew, distinct } from "../base/collections.ts";
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { memoize } from "../base/memoize.ts";
import { canonicalFile, displayPath, realFolder } from "../base/paths.ts";
import type { DryRun } from "../cache/dry-runs.ts";
import type { Build, FoundUnit, FoundUnits, Question } from "../workspace/plan.ts";
import type { Request } from "../workspace/request.ts";
import { baseFolder, holdsConfig, namedFolder, sourceOfBuild } from "../workspace/tree.ts";
import { Workspace } from "../workspace/workspace.ts";
import { DATABASE_NAME, type Database, readCompileDatabase } from "./compile-database.ts";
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
  // A kernel repeats some 150 flags for each of its files, and a copy of each would take 16 MB.
  const shared = memoize((flag: string) => flag);
  for (const unit of compiled) {
    const flags = [...(unit.flags ?? []), ...(request.compilerFlags ?? [])].map(shared);
    byFile.get(unit.file)?.push({ ...unit, flags });
  }
  const hasCommands = compiled.length > 0 || request.options.kbuild !== undefined;
  return [...byFile].flatMap(([file, units]) => {
    if (units.length > 0) return units;
    const needsFlags = hasDatabase || workspace.treeOf(dirname(file)).kernel !== undefined;
    const flags = needsFlags ? (hasCommands ? undefined : request.compilerFlags) : (request.compilerFlags ?? []);
    return [{ file, directory: io.cwd, flags }];
  });
}

async function unitsFromKbuild(
  { path: objtree }: Build,
  files: readonly string[],
  question: Question,
  workspace: Workspace,
): Promise<FoundUnits> {
  const { view } = workspace;
  requirePrepared(objtree);
  const sources = question.files.filter((file) => view.isFile(file));
  // For a folder that this view lacks, the goal would be a larger one above it.
  const withSources = new Set(distinct(sources.map(dirname)).flatMap((folder) => [...foldersUpFrom(folder)]));
  const folders = question.folders.filter((folder) => withSources.has(folder));
  const answers: DryRun[] = [];
  for (const goals of goalsFor(folders, sourceOfBuild(objtree), view))
    answers.push(await askKbuild(objtree, goals, sources, workspace));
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
  return { units, failures, makefiles: answers.flatMap((answer) => answer.makefiles) };
}

/** Why a database cannot be the one of this tree, if so. */
function whyForeign({ units, files: [path], named }: Database, { io, treeOf, view }: Workspace): string | undefined {
  const name = displayPath(path, io.cwd);
  if (named.length === 0)
    return `${name} has no commands; a tool that records a build needs one that compiles everything`;
  if (!named.some((file) => isFile(file) || view.isFile(file)))
    return `${name} is of another checkout: none of its files exists, such as ${named[0]}`;
  const base = baseFolder(treeOf(realFolder(dirname(path))), io.cwd);
  const isOwn = (file: string): boolean => isInside(base, canonicalFile(file));
  if (units.length > 0 || !isOwn(path) || named.some(isOwn)) return undefined;
  return `${name} is of another checkout: all of its files lie elsewhere, such as ${named[0]}`;
}

/** A database of another checkout is an error. One that nobody named still lets the files' findings be shown. */
function unitsFromDatabase({ path }: Build, files: readonly string[] | undefined, workspace: Workspace): FoundUnits {
  const wanted = files && new Set(files);
  const database = readCompileDatabase(path, workspace.io.cwd, (file) => wanted?.has(file) ?? true, workspace.view);
  const reason = whyForeign(database, workspace);
  const compiled = database.units.map((unit) =>
    workspace.treeOf(dirname(unit.file)).kernel === undefined ? unit : asKernelUnit(unit),
  );
  const units = unitsOf(files ?? compiled.map(({ file }) => file).sort(), compiled, workspace, reason === undefined);
  if (reason === undefined) return { units, flagFiles: database.files };
  if (files === undefined || workspace.request.options["compile-commands"] !== undefined) throw new UserError(reason);
  return { units, failures: units.map(({ file }) => ({ file, reason, isUnproven: true })) };
}

/** A file lacks a command only if no build has one. */
function joinBuilds(builds: readonly Build[], parts: readonly FoundUnits[]): FoundUnits {
  const all = parts.flatMap(({ units }, index) => units.map((unit) => ({ ...unit, build: builds[index].name })));
  const listed = new Set(all.filter(({ flags }) => flags !== undefined).map(({ file }) => file));
  const flagFiles = parts.flatMap((part) => part.flagFiles ?? []);
  return {
    units: all.filter(({ file, flags }) => flags !== undefined || addIfNew(listed, file)),
    ...(flagFiles.length > 0 && { flagFiles }),
    makefiles: parts.flatMap((part) => part.makefiles ?? []),
    failures: parts.flatMap(({ failures = [] }, index) =>
      failures.map((failure) => ({ ...failure, reason: `in ${builds[index].name}, ${failure.reason}` })),
    ),
  };
}

/**
 * At the tree's root, or in `build` there. A project that has no root may keep it in the current folder; that one, and
 * one that is a part of a larger repository, also beside a config that is above the `others` too.
 */
function findDatabase(folder: string, others: readonly string[], { io, treeOf }: Workspace): string | undefined {
  const tree = treeOf(folder);
  const base = baseFolder(tree, io.cwd);
  const gated = [...foldersUpFrom(folder)].filter(
    (each) => isInside(tree.root, each) && holdsConfig(each) && others.every((other) => isInside(each, other)),
  );
  const places = tree.kernel === undefined ? [base, ...gated].flatMap((each) => [each, join(each, "build")]) : [base];
  return places.map((place) => join(place, DATABASE_NAME)).find(isFile);
}

/** A kernel that is built in its source tree gives its flags unasked, or make would find what we did not. */
export function withKernelBuild(request: Request, io: Io, folder: string): Request {
  const { options } = request;
  const { root, kernel } = new Workspace(request, io).treeOf(folder);
  const hasFlags = options.kbuild ?? options["compile-commands"] ?? request.compilerFlags;
  // Only make knows what a patch does to the flags.
  const prefersDatabase = request.subcommand !== "review" && isFile(join(root, DATABASE_NAME));
  if (hasFlags !== undefined || kernel === undefined || prefersDatabase) return request;
  const build = io.environment.KBUILD_OUTPUT || kernel;
  const isPrepared = isFile(join(build, "include/generated/autoconf.h"));
  return isPrepared ? { ...request, options: { ...options, kbuild: [build] } } : request;
}

/** Those that the request names, or else the database of the tree that holds `folder`. `others` are checked with it. */
export function buildsFor(folder: string, workspace: Workspace, others: readonly string[] = []): Build[] {
  const { request, io } = workspace;
  const { kbuild, "compile-commands": databases } = request.options;
  if (kbuild !== undefined && databases !== undefined) throw new UserError("give either --kbuild or -p, not both");
  if (kbuild !== undefined)
    return distinct(kbuild).map((name) => ({ name, kind: "kbuild", path: namedFolder("--kbuild", name, io.cwd) }));
  const found =
    databases ?? (request.caller === "person" ? [findDatabase(folder, others, workspace) ?? []].flat() : []);
  return distinct(found).map((name) => ({ name, kind: "database", path: resolve(io.cwd, name) }));
}

/** Without `files`, all that the databases have. `question` covers the files, and perhaps more. */
export async function unitsOfBuilds(
  builds: readonly Build[],
  files: readonly string[] | undefined,
  question: Question,
  workspace: Workspace,
): Promise<FoundUnits> {
  if (builds.length === 0) return { units: unitsOf(files ?? [], [], workspace) };
  const parts: FoundUnits[] = [];
  for (const build of builds) {
    parts.push(
      build.kind === "kbuild"
        ? await unitsFromKbuild(build, files ?? [], question, workspace)
        : unitsFromDatabase(build, files, workspace),
    );
  }
  return { ...(parts.length === 1 ? parts[0] : joinBuilds(builds, parts)), builds, question };
}
