/** A tree's checkpatch.pl, and the files that all of its results depend on. */
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { RunContext, Tree } from "../checker.ts";
import { cachedText } from "../support/cached-text.ts";
import { findProgram, isFile, isFolder } from "../support/files.ts";
import { packageRoot } from "../support/package.ts";
import { describeScript, type Script } from "../support/script.ts";

/** Holds Runchecks.pm and its folder of modules. */
export const PERL_LIBRARY = join(packageRoot, "checkers/checkpatch");
export const CHECKPATCH_CONFIG = ".checkpatch.conf";

/** checkpatch refuses a `--root` that lacks one of these. */
const NAMES_OF_WHOLE_TREE =
  "COPYING CREDITS Kbuild MAINTAINERS Makefile README Documentation arch include drivers fs init ipc kernel lib scripts";

export interface Installation {
  /** The tree that checkpatch consults. */
  readonly root: string;
  readonly script: Script;
  /** The further words of a config's command. */
  readonly arguments: readonly string[];
  /** The `.checkpatch.conf` that applies. */
  readonly config: string | undefined;
  /** No script is named, and none was found. */
  readonly isAbsent: boolean;
}

/** Where checkpatch would look from the tree's root, less the home folder: a gate gives everyone the same result. */
function findConfig(
  tree: Tree,
  script: string,
  { CHECKPATCH_CONFIG_DIR }: RunContext["environment"],
): string | undefined {
  const chosen = CHECKPATCH_CONFIG_DIR && script.includes("CHECKPATCH_CONFIG_DIR") ? [CHECKPATCH_CONFIG_DIR] : [];
  return [...chosen, ".", ".scripts"].map((folder) => resolve(tree.root, folder, CHECKPATCH_CONFIG)).find(isFile);
}

/** A config's command may name the script after an interpreter. */
export function textOfScript({ script, arguments: rest }: Pick<Installation, "script" | "arguments">): string {
  return [script.path, ...rest.filter(isFile)].map(cachedText).join("\n");
}

/** The tree's own comes first, so that a gate gives everyone the same result. */
function findScript(root: string, { CHECKPATCH, PATH, PWD = root }: RunContext["environment"]): string | undefined {
  const own = join(root, "scripts/checkpatch.pl");
  if (isFile(own)) return own;
  if (CHECKPATCH) return CHECKPATCH.includes("/") ? resolve(PWD, CHECKPATCH) : CHECKPATCH;
  return findProgram("checkpatch.pl", PATH) ?? findProgram("checkpatch", PATH);
}

export function findInstallation(
  tree: Tree,
  command: readonly string[] | undefined,
  context: RunContext,
): Installation {
  const root = tree.kernel ?? tree.root;
  const [program = findScript(root, context.environment) ?? "", ...rest] = command ?? [];
  const path = findProgram(program, context.environment.PATH) ?? program;
  const found = { root, script: describeScript(path, context), arguments: rest, isAbsent: program === "" };
  return { ...found, config: findConfig(tree, textOfScript(found), context.environment) };
}

export function isWholeTree(root: string): boolean {
  return NAMES_OF_WHOLE_TREE.split(" ").every((name) => existsSync(join(root, name)));
}

export function isRepository(root: string): boolean {
  return existsSync(join(root, ".git"));
}

/** Read off the script, as `--list-types` does, but also where a type is passed through a variable. */
export function typeNames(installation: Installation): string[] {
  const mentions = textOfScript(installation).matchAll(
    /(?:(?:\b(?:CHK|WARN|ERROR|show_type)|\$\w*level\})\s*\(|\$\w*type\s*=)\s*["'](\w{2,})["']/g,
  );
  return [...new Set([...mentions].map(([, name]) => name.toUpperCase()))];
}

/** Licences are validated only in a repository. */
export function dataFiles({ root, script, arguments: rest, config }: Installation): string[] {
  const licences = join(root, "LICENSES");
  const licenceNames = isRepository(root) && isFolder(licences) ? readdirSync(licences, { recursive: true }) : [];
  const modules = readdirSync(join(PERL_LIBRARY, "Runchecks")).map((name) => `Runchecks/${name}`);
  return [
    script.path,
    ...rest,
    ...["spelling.txt", "const_structs.checkpatch"].map((name) => join(dirname(script.path), name)),
    ...(config === undefined ? [] : [config]),
    ...["Runchecks.pm", ...modules].map((name) => join(PERL_LIBRARY, name)),
    ...["MAINTAINERS", "scripts/get_maintainer.pl", "scripts/spdxcheck.py"].map((name) => join(root, name)),
    ...licenceNames.map((name) => join(licences, `${name}`)),
  ].filter((path) => path.startsWith("/") && isFile(path));
}
