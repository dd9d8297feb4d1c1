/** Asks a prepared kernel for its check commands by a dry run of make. */

import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { CompileUnit, RunContext } from "../../checkers/checker.ts";
import { cachedText } from "../../checkers/support/cached-text.ts";
import { findProgram, isFile, statusOf } from "../../checkers/support/files.ts";
import { setUpChanges } from "../../checkers/support/inert.ts";
import type { Mirror } from "../../checkers/support/mirror.ts";
import { SourceView } from "../../checkers/support/source-view.ts";
import { describeExit, runTool } from "../../checkers/support/tool.ts";
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { say } from "../base/messages.ts";
import { canonicalFile, realFolder } from "../base/paths.ts";
import { cachedDryRun, type DryRun } from "../cache/dry-runs.ts";
import { sourceOfBuild } from "../workspace/tree.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { splitCommands } from "./shell-words.ts";

const MARK = "RUNCHECKS_DRY_RUN";
const MAKEFILES_MARK = "RUNCHECKS_MAKEFILES";
/** Every make expands GPATH once it has read all of its makefiles. */
const LIST_MAKEFILES = `GPATH=$(info ${MAKEFILES_MARK} $(abspath $(MAKEFILE_LIST)))`;
const OUTPUT_LIMIT = 500 * 1024 * 1024;
const SECONDS = 1800;
const TOOLCHAIN = ["ARCH", "CC", "LD", "AR", "NM", "OBJCOPY"];

/** A make that called us must not pass its options and variables on to this one. */
const OUTER_MAKE = "MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES KBUILD_OUTPUT KBUILD_EXTMOD sub_make_done".split(" ");

export function requirePrepared(objtree: string): void {
  if (["Makefile", "include/config/auto.conf"].every((name) => existsSync(join(objtree, name)))) return;
  throw new UserError(`--kbuild: ${objtree} is not a prepared kernel; run 'make O=${objtree} defconfig prepare' first`);
}

/** Kconfig records the variables that the build was configured with, so a cross build needs no `ARCH=`. */
function configuredToolchain(objtree: string): string[] {
  const recorded = cachedText(join(objtree, "include/config/auto.conf.cmd")).matchAll(/^ifneq "\$\((\w+)\)" "(.+)"$/gm);
  return [...recorded].filter(([, name]) => TOOLCHAIN.includes(name)).map(([, name, value]) => `${name}=${value}`);
}

/** Each command has make's folder after the mark, since newer kernels build an external module from within its own. */
function parseDryRun(output: string, view: SourceView | undefined): CompileUnit[] {
  const units: CompileUnit[] = [];
  for (const line of output.split("\n")) {
    const commands = line.includes(MARK) ? (splitCommands(line) ?? []) : [];
    for (const [, , directory, ...words] of commands.filter((command) => command[1] === MARK && command.length > 3)) {
      units.push({
        file: canonicalFile(resolve(directory, words[words.length - 1]), view),
        directory,
        flags: words.slice(0, -1),
      });
    }
  }
  return units;
}

/**
 * A dry run cannot make what later steps need, so most complaints about missing targets mean nothing. These do: an
 * object whose own prerequisite is missing, and a makefile that stops make for its folder and all below.
 */
function parseErrors(stderr: string, base: string): DryRun["errors"] {
  return stderr.split("\n").flatMap((text) => {
    const object = /No rule to make target .*, needed by '(.*)\.o'/.exec(text)?.[1];
    const makefile = /^(?!make)(.*?):\d+: \*\*\* /.exec(text)?.[1];
    const name = object === undefined ? makefile && dirname(makefile) : `${object}.c`;
    if (name === undefined) return [];
    // kbuild's own makefiles can stop make for any folder.
    const isOfKbuild = makefile !== undefined && /(^|\/)scripts\/[^/]*$/.test(makefile);
    return { path: isOfKbuild ? "/" : realFolder(resolve(base, name)), text };
  });
}

/** The records of past commands decide only what is compiled again, and under C=2 everything is checked. */
function parseMakefiles(output: string): string[] {
  const lists = output.split("\n").filter((line) => line.startsWith(`${MAKEFILES_MARK} `));
  const paths = new Set(lists.flatMap((line) => line.split(" ").slice(1)));
  return [...paths]
    .filter((path) => !/\/\.[^/]*\.cmd$/.test(path))
    .flatMap((path) => (basename(path) === "Makefile" ? [path, join(dirname(path), "Kbuild")] : path));
}

/**
 * What make is shown of a view: its makefiles, and which sources exist. Even a dry run starts programs, so it gets
 * neither the text of a changed source nor a name that a shell would act on.
 */
function viewForMake(view: SourceView): SourceView {
  const changes = setUpChanges(view);
  for (const [path, { kind }] of view.overlay.changes) {
    if (!/\.[cS]$/.test(path) || isFile(path) === (kind !== "absent")) continue;
    let known = dirname(path);
    while (statusOf(known) === undefined) known = dirname(known);
    if (kind === "absent") changes.set(path, { kind });
    else if (/^[\w./+,-]+$/.test(path.slice(known.length)))
      changes.set(path, { kind: "file", content: new Uint8Array() });
  }
  return SourceView.withChanges(changes);
}

function moduleOf(goals: readonly string[]): string | undefined {
  return goals.find((goal) => goal.startsWith("M="))?.slice("M=".length);
}

/** The build folder's own makefile would lead back to the sources on the disk. */
function goalsIn(mirror: Mirror, objtree: string, goals: readonly string[]): string[] {
  const [source, module] = [sourceOfBuild(objtree), moduleOf(goals)];
  const isRedirected = source !== objtree && mirror.covers(source);
  return [
    ...(isRedirected ? ["-f", join(mirror.pathOf(source), "Makefile"), `O=${mirror.pathOf(objtree)}`] : []),
    ...(module === undefined ? goals : [`M=${mirror.pathOf(module)}`]),
  ];
}

async function dryRun(
  objtree: string,
  goals: readonly string[],
  context: RunContext,
  mirror?: Mirror,
): Promise<DryRun> {
  // Newer kernels really run CHECK once, to see that it is silent.
  const silent = findProgram("true", context.environment.PATH) ?? "true";
  // Even under -n, make would otherwise rewrite the configuration if it thought it stale. Newer kernels conclude
  // from that that no compiler is needed, and would leave out every flag that depends on asking it.
  const unsynced = ["may-sync-config=", "need-compiler=1"];
  // Older kernels, such as 5.10, leave the modules out of a folder that is a goal.
  const everything = ["C=2", "KBUILD_MODULES=y"];
  const variables = [...everything, `CHECK=${silent} ${MARK} $(CURDIR)`, ...unsynced, ...configuredToolchain(objtree)];
  // Its complaints are read, so they must be in English.
  const environment = { ...Object.fromEntries(OUTER_MAKE.map((name) => [name, undefined])), LANGUAGE: "C" };
  const settings = {
    cwd: mirror?.pathOf(objtree) ?? objtree,
    environment,
    outputLimit: OUTPUT_LIMIT,
    seconds: SECONDS,
  };
  const words = [
    "make",
    "-n",
    "-k",
    LIST_MAKEFILES,
    ...variables,
    ...(mirror ? goalsIn(mirror, objtree, goals) : goals),
  ];
  const printed = await runTool(words, settings, context);
  context.signal.throwIfAborted();
  const result = mirror?.restore(printed) ?? printed;
  const units = parseDryRun(result.stdout, mirror?.view);
  const failed = result.status !== 0 && units.length === 0 && !result.stderr.includes("No rule to make target");
  if (result.failure !== undefined || failed) {
    throw new UserError(`--kbuild: make ${result.failure ?? describeExit(result)}`);
  }
  const errors = parseErrors(result.stderr, moduleOf(goals) ?? sourceOfBuild(objtree));
  return { units, errors, makefiles: parseMakefiles(result.stdout) };
}

/** kbuild tries out flags on the compiler, so its commands change when that is replaced. */
function toolchainStamps(objtree: string, { environment }: RunContext): unknown[] {
  const words = ["make", ...configuredToolchain(objtree).flatMap((setting) => setting.split(/[= ]/).slice(1))];
  const programs = words.flatMap((word) => findProgram(word, environment.PATH) ?? []);
  return programs.map((program) => [program, statusOf(program)?.ctimeMs]);
}

function warnOfMissingCompiler(objtree: string, io: Io): void {
  const words = configuredToolchain(objtree)
    .find((setting) => setting.startsWith("CC="))
    ?.slice("CC=".length)
    .split(" ");
  const missing = words?.find((word) => /^[\w./]/.test(word) && findProgram(word, io.environment.PATH) === undefined);
  if (missing === undefined) return;
  say(
    io,
    `warning: ${missing}, the compiler of this build, is not on the PATH; flags that kbuild asks it about will be missing`,
  );
}

/**
 * `goals` are folders such as `net/ipv4/`, or `M=FOLDER`; none means the whole kernel.
 * make has no command for a file that is not there, so its answer is kept only for the same `sources`.
 */
export async function askKbuild(
  objtree: string,
  goals: readonly string[],
  sources: readonly string[],
  { context, io, view, request }: Workspace,
): Promise<DryRun> {
  warnOfMissingCompiler(objtree, io);
  const shown = viewForMake(view);
  const run = async (): Promise<DryRun> => {
    // kbuild tries out flags in a temporary folder where it builds, and a review writes nothing among the sources.
    const buildsInSources = moduleOf(goals) !== undefined || sourceOfBuild(objtree) === objtree;
    if (shown.isWorkTree && !(buildsInSources && request.subcommand === "review"))
      return dryRun(objtree, goals, context);
    const { Mirror } = await import("../../checkers/support/mirror.ts");
    const held = [moduleOf(goals) ?? sourceOfBuild(objtree)];
    return Mirror.open(shown, held, (mirror) => dryRun(objtree, goals, context, mirror));
  };
  if (!context.reuse) return run();
  return cachedDryRun([objtree, goals, sources, toolchainStamps(objtree, context)], io, shown, run);
}
