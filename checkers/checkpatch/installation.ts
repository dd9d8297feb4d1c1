/** A tree's checkpatch.pl and what it reads besides the checked file. */
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Finding, Inputs, RunContext, Tree } from "../checker.ts";
import { cachedText } from "../support/cached-text.ts";
import { findProgram, isFile, isFolder } from "../support/files.ts";
import { packageRoot } from "../support/package.ts";
import { describeScript, type Script } from "../support/script.ts";

export const SHORTCUTS = join(packageRoot, "checkers/checkpatch/Shortcuts.pm");
export const CONFIG_NAME = ".checkpatch.conf";

/** checkpatch refuses a `--root` that lacks one of these. */
const NAMES_OF_WHOLE_TREE =
  "COPYING CREDITS Kbuild MAINTAINERS Makefile README Documentation arch include drivers fs init ipc kernel lib scripts";

export interface Installation {
  /** The tree that checkpatch consults. */
  readonly root: string;
  readonly script: Script;
  /** The further words of a config's command. */
  readonly arguments: readonly string[];
}

export function findInstallation(
  tree: Tree,
  command: readonly string[] | undefined,
  context: RunContext,
): Installation {
  const root = tree.kernel ?? tree.root;
  const [program = join(root, "scripts/checkpatch.pl"), ...rest] = command ?? [];
  const path = findProgram(program, context.environment.PATH) ?? program;
  return { root, script: describeScript(path, context), arguments: rest };
}

export function isWholeTree(root: string): boolean {
  return NAMES_OF_WHOLE_TREE.split(" ").every((name) => existsSync(join(root, name)));
}

export function isRepository(root: string): boolean {
  return existsSync(join(root, ".git"));
}

/** Read off the script, as `--list-types` does, but also where a type is passed through a variable. */
export function typeNames({ script, arguments: rest }: Installation): string[] {
  const text = [script.path, ...rest.filter(isFile)].map(cachedText).join("\n");
  const mentions = text.matchAll(
    /(?:(?:\b(?:CHK|WARN|ERROR|show_type)|\$\w*level\})\s*\(|\$\w*type\s*=)\s*["'](\w{2,})["']/g,
  );
  return [...new Set([...mentions].map(([, name]) => name.toUpperCase()))];
}

/** Those that every result depends on. Licences are validated only in a repository. */
export function dataFiles({ root, script, arguments: rest }: Installation, tree: Tree): string[] {
  const licences = join(root, "LICENSES");
  const licenceNames = isRepository(root) && isFolder(licences) ? readdirSync(licences, { recursive: true }) : [];
  return [
    script.path,
    SHORTCUTS,
    ...rest,
    ...["spelling.txt", "const_structs.checkpatch"].map((name) => join(dirname(script.path), name)),
    ...["MAINTAINERS", "scripts/get_maintainer.pl", "scripts/spdxcheck.py"].map((name) => join(root, name)),
    ...licenceNames.map((name) => join(licences, `${name}`)),
    join(tree.root, CONFIG_NAME),
  ].filter((path) => path.startsWith("/") && isFile(path));
}

export interface FinishedRun {
  readonly file: string;
  readonly text: string;
  readonly findings: readonly Finding[];
  /** The headers that declare the file's CamelCase names. */
  readonly headers: readonly string[];
}

/** Undefined where the result rests on a search of a whole folder: device-tree bindings, or include/ for a name. */
export function inputsOf({ file, text, findings, headers }: FinishedRun, root: string): Inputs | undefined {
  if (/\.compatible\s*=\s*"/.test(text) || findings.some(({ type }) => type === "CAMELCASE")) return undefined;
  const wrappers = [...text.matchAll(/#\s*include\s*<asm\/(.*\.h)>/g)].map(([, name]) =>
    join(root, "include/linux", name),
  );
  return { read: [file, ...headers, ...wrappers.filter(isFile)], missing: wrappers.filter((path) => !isFile(path)) };
}
