import { type Dirent, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { describeError, isFile, statusOf } from "../../checkers/support/files.ts";
import { UserError } from "../base/errors.ts";
import { canonicalFile, realFolder } from "../base/paths.ts";

export interface NamedPath {
  /** Absolute and canonical. */
  readonly path: string;
  readonly isFolder: boolean;
}

export function namedPath(operand: string, cwd: string): NamedPath {
  const path = resolve(cwd, operand);
  const status = statusOf(path);
  if (status === undefined) throw new UserError(`${operand}: no such file or folder`);
  return status.isDirectory()
    ? { path: realFolder(path), isFolder: true }
    : { path: canonicalFile(path), isFolder: false };
}

/** The C files below a folder, sorted. Hidden folders, links to folders and kbuild's `*.mod.c` are passed over. */
export function* sourcesBelow(folder: string, names = /(?<!\.mod)\.c$/): Generator<string> {
  for (const entry of listFolder(folder).sort((left, right) => (left.name < right.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".")) continue;
    if (entry.isDirectory()) yield* sourcesBelow(path, names);
    else if (names.test(entry.name) && (entry.isFile() || isFile(path))) yield path;
  }
}

/** Each file once, in the order named. */
export function sourcesOf(paths: readonly NamedPath[]): string[] {
  return [...new Set(paths.flatMap(({ path, isFolder }) => (isFolder ? [...sourcesBelow(path)] : [path])))];
}

export function folderOf({ path, isFolder }: NamedPath): string {
  return isFolder ? path : dirname(path);
}

function listFolder(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new UserError(`cannot read ${folder}: ${describeError(error)}`);
  }
}
