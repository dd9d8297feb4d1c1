import { accessSync, constants, lstatSync, readdirSync, type Stats, statSync } from "node:fs";
import { delimiter, dirname, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";

export function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The same without following a link. */
export function linkStatusOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Differs once a file has been written or replaced; empty where there is no file. */
export function stampOf(path: string): string {
  const status = statusOf(path);
  return status?.isFile() ? `${status.ino} ${status.size} ${status.ctimeMs}` : "";
}

export function isFile(path: string): boolean {
  return statusOf(path)?.isFile() ?? false;
}

export function isFolder(path: string): boolean {
  return statusOf(path)?.isDirectory() ?? false;
}

/** None for a folder that cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Both paths are absolute and normalised. A folder is inside itself. */
export function isInside(folder: string, path: string): boolean {
  return folder === "/" || path === folder || path.startsWith(`${folder}/`);
}

/** The nearest folder, from `start` upward, that holds all the paths. */
export function folderAround(start: string, paths: Iterable<string>): string {
  let folder = start;
  for (const path of paths) while (!isInside(folder, path)) folder = dirname(folder);
  return folder;
}

/** The folder and those above it, nearest first. */
export function* foldersUpFrom(folder: string): Generator<string> {
  for (let current = folder; ; current = dirname(current)) {
    yield current;
    if (current === dirname(current)) return;
  }
}

function isExecutable(path: string): boolean {
  if (!isFile(path)) return false;
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The file that running `program` would start. */
export function findProgram(program: string, searchPath: string | undefined): string | undefined {
  const folders = program.includes("/") ? [""] : (searchPath ?? "/usr/bin:/bin").split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, program)).find(isExecutable);
}

/** "no such file or directory" for a system error, else the error's message. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? error.message;
}

/** Why a checker could not read this file, if so. Several tools report a file that they never read as clean. */
export function whyUnreadable(path: string): string | undefined {
  try {
    accessSync(path, constants.R_OK);
    return isFile(path) ? undefined : "cannot read the file: not a regular file";
  } catch (error) {
    return `cannot read the file: ${describeError(error)}`;
  }
}

/** For a name that a folder lists and that cannot be opened all the same. */
export function whyMissing(path: string): string | undefined {
  if (statusOf(path) !== undefined) return undefined;
  if (path.includes("\ufffd")) return "its name is not in UTF-8, so it has to be renamed";
  return linkStatusOf(path)?.isSymbolicLink() ? "it is a link to nothing" : undefined;
}
