import { type Dirent, readdirSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { describeError, isInside, statusOf, whyMissing } from "../../checkers/support/files.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { UserError } from "../base/errors.ts";
import { canonicalFile, realFolder } from "../base/paths.ts";
import type { Request } from "./request.ts";
import { namedFolder, sourceOfBuild } from "./tree.ts";

export const C_SOURCE = /(?<!\.mod)\.c$/;
/** What CMake and Meson write to try a compiler, or to precompile a header. A target's `.dir` may hold real sources. */
const OF_BUILD_SYSTEM = /\/(meson-private|CMakeFiles\/[^/]+(?<!\.dir)|cmake_pch\.h\.c)$/;

export interface NamedPath {
  /** Absolute and canonical. */
  readonly path: string;
  readonly isFolder: boolean;
}

export function namedPath(operand: string, cwd: string, view = new SourceView()): NamedPath {
  const path = resolve(cwd, operand);
  const { kind } = view.resolve(path);
  // The link that stands for a pipe, as under /dev/fd, names no path.
  const exists = kind === "file" || kind === "folder" || statusOf(path) !== undefined;
  if (!exists) throw new UserError(`${operand}: ${whyMissing(path) ?? "no such file or folder"}`);
  return kind === "folder"
    ? { path: realFolder(path), isFolder: true }
    : { path: canonicalFile(path), isFolder: false };
}

/**
 * The C files below a folder, sorted. Hidden folders, links to folders and a build system's own files are passed over.
 * A link to nothing is listed, so that it fails as a file that cannot be read.
 */
export function* sourcesBelow(folder: string, names = C_SOURCE): Generator<string> {
  for (const entry of listFolder(folder)) {
    const path = join(folder, entry.name);
    if (OF_BUILD_SYSTEM.test(path)) continue;
    if (entry.isDirectory()) yield* sourcesBelow(path, names);
    else if (names.test(entry.name) && countsAsFile(entry, path)) yield path;
  }
}

/** Each file once, in the order named. */
export function sourcesOf(paths: readonly NamedPath[]): string[] {
  return [...new Set(paths.flatMap(({ path, isFolder }) => (isFolder ? [...sourcesBelow(path)] : [path])))];
}

export function folderOf({ path, isFolder }: NamedPath): string {
  return isFolder ? path : dirname(path);
}

export function countsAsFile(entry: Dirent, path: string): boolean {
  return entry.isFile() || (statusOf(path)?.isFile() ?? true);
}

/** Sorted, and without hidden names. */
export function listFolder(folder: string): Dirent[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith("."));
    return entries.sort((left, right) => (left.name < right.name ? -1 : 1));
  } catch (error) {
    throw new UserError(`cannot read ${folder}: ${whyMissing(folder) ?? describeError(error)}`);
  }
}

/** As with make, a path may be relative to the kernel's sources, or name their counterpart in the build folder. */
function kernelPath(operand: string, objtree: string, source: string, cwd: string): NamedPath {
  const here = resolve(cwd, operand);
  const isInBuild = isInside(objtree, here) && !(isInside(source, here) && isInside(objtree, source));
  const candidates = isInBuild ? [join(source, relative(objtree, here)), here] : [here, resolve(source, operand)];
  return namedPath(candidates.find(statusOf) ?? operand, cwd);
}

/** The files and folders that the command line names. */
export function requestedPaths({ operands, options }: Request, cwd: string, view?: SourceView): NamedPath[] {
  if (options.kbuild === undefined) return operands.map((operand) => namedPath(operand, cwd, view));
  const objtree = namedFolder("--kbuild", options.kbuild[0], cwd);
  const source = sourceOfBuild(objtree);
  return (operands.length > 0 ? operands : [source]).map((operand) => kernelPath(operand, objtree, source, cwd));
}
