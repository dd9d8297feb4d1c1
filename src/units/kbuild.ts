/** Asks a prepared kernel for its check commands by a dry run of make. */
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { CompileUnit, RunContext } from "../../checkers/checker.ts";
import { cachedText } from "../../checkers/support/cached-text.ts";
import { findProgram, statusOf } from "../../checkers/support/files.ts";
import { describeExit, runTool } from "../../checkers/support/tool.ts";
import { UserError } from "../base/errors.ts";
import { canonicalFile } from "../base/paths.ts";
import { cachedDryRun, type DryRun } from "../cache/dry-runs.ts";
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

function parseDryRun(output: string, objtree: string, module: string | undefined): CompileUnit[] {
  const units: CompileUnit[] = [];
  for (const line of output.split("\n")) {
    const commands = line.includes(MARK) ? (splitCommands(line) ?? []) : [];
    for (const words of commands.filter((command) => command[1] === MARK && command.length > 2)) {
      const name = words[words.length - 1];
      // Newer kernels build an external module from within its folder.
      const directory = module !== undefined && !existsSync(resolve(objtree, name)) ? module : objtree;
      units.push({ file: canonicalFile(resolve(directory, name)), directory, flags: words.slice(2, -1) });
    }
  }
  return units;
}

/** The records of past commands decide only what is compiled again, and under C=2 everything is checked. */
function parseMakefiles(output: string): string[] {
  const lists = output.split("\n").filter((line) => line.startsWith(`${MAKEFILES_MARK} `));
  const paths = new Set(lists.flatMap((line) => line.split(" ").slice(1)));
  return [...paths].filter((path) => !/\/\.[^/]*\.cmd$/.test(path));
}

async function dryRun(objtree: string, goals: readonly string[], context: RunContext): Promise<DryRun> {
  // Newer kernels really run CHECK once, to see that it is silent.
  const silent = findProgram("true", context.environment.PATH) ?? "true";
  // Even under -n, make would otherwise rewrite the configuration if it thought it stale. Newer kernels conclude
  // from that that no compiler is needed, and would leave out every flag that depends on asking it.
  const unsynced = ["may-sync-config=", "need-compiler=1"];
  const variables = ["C=2", `CHECK=${silent} ${MARK}`, ...unsynced, ...configuredToolchain(objtree)];
  const environment = Object.fromEntries(OUTER_MAKE.map((name) => [name, undefined]));
  const settings = { cwd: objtree, environment, outputLimit: OUTPUT_LIMIT, seconds: SECONDS };
  const result = await runTool(["make", "-n", "-k", LIST_MAKEFILES, ...variables, ...goals], settings, context);
  context.signal.throwIfAborted();
  const module = goals.find((goal) => goal.startsWith("M="))?.slice("M=".length);
  const units = parseDryRun(result.stdout, objtree, module);
  // A dry run cannot make what later steps need, so make's complaints about missing targets mean nothing.
  const failed = result.status !== 0 && units.length === 0 && !result.stderr.includes("No rule to make target");
  if (result.failure !== undefined || failed) {
    throw new UserError(`--kbuild: make ${result.failure ?? describeExit(result)}`);
  }
  return { units, makefiles: parseMakefiles(result.stdout) };
}

/** kbuild tries out flags on the compiler, so its commands change when that is replaced. */
function toolchainStamps(objtree: string, { environment }: RunContext): unknown[] {
  const words = ["make", ...configuredToolchain(objtree).flatMap((setting) => setting.split(/[= ]/).slice(1))];
  const programs = words.flatMap((word) => findProgram(word, environment.PATH) ?? []);
  return programs.map((program) => [program, statusOf(program)?.ctimeMs]);
}

/**
 * `goals` are folders such as `net/ipv4/`, or `M=FOLDER`; none means the whole kernel.
 * make has no command for a file that is not there, so its answer is kept only for the same `sources`.
 */
export async function kbuildUnits(
  objtree: string,
  goals: readonly string[],
  sources: readonly string[],
  { context, io }: Workspace,
): Promise<readonly CompileUnit[]> {
  const run = (): Promise<DryRun> => dryRun(objtree, goals, context);
  if (!context.reuse) return (await run()).units;
  return cachedDryRun([objtree, goals, sources, toolchainStamps(objtree, context)], io, run);
}
