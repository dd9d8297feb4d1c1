import { realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { describeError, isInside } from "../../checkers/support/files.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { decodeText } from "../../checkers/support/text.ts";
import { UserError } from "./errors.ts";

/** A spelling of an absolute path that opens from `cwd`. */
export function displayPath(path: string, cwd: string): string {
  return cwd !== "/" && isInside(cwd, path) ? relative(cwd, path) || "." : path;
}

/** Without symbolic links, where it exists. */
export function realFolder(folder: string): string {
  try {
    return realpathSync.native(folder);
  } catch {
    return folder;
  }
}

/** One name for a file by whatever links its folder is reached. A file that is itself a link keeps its name. */
export function canonicalFile(file: string, view?: SourceView): string {
  const folder = view === undefined || view.isWorkTree ? realFolder(dirname(file)) : view.resolve(dirname(file)).path;
  return join(folder, basename(file));
}

/** Reads a file that a person wrote or named. */
export function readText(path: string, cwd: string, view = new SourceView()): string {
  try {
    return decodeText(view.read(path));
  } catch (error) {
    throw new UserError(`cannot read ${displayPath(path, cwd)}: ${describeError(error)}`);
  }
}
