import { resolve } from "node:path";
import type { Finding } from "../../checkers/finding.ts";
import { runChecks } from "../app/run.ts";
import { captureIo } from "../base/io.ts";
import { realFolder } from "../base/paths.ts";
import { ConfigError } from "../config/rules.ts";
import { accountsOf } from "../report/accounts.ts";
import type { Request } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";

export interface CheckOptions {
  /** Files and folders. With none, every entry of the compile database. */
  readonly paths?: readonly string[];
  /** Where relative paths start. Default: the current folder. */
  readonly cwd?: string;
  /** Compiler flags for every file. */
  readonly flags?: readonly string[];
  /** As `-p`, once or for several builds. */
  readonly compileCommands?: string | readonly string[];
  /** As `--kbuild`, once or for several builds. */
  readonly kbuild?: string | readonly string[];
  /** As `--run:`. */
  readonly checkers?: readonly string[];
  /** As `-f`. */
  readonly force?: boolean;
  /** Aborting ends the checkers and rejects the promise. */
  readonly signal?: AbortSignal;
}

export interface CheckResult {
  /** Those that the tree's configs, baselines and comments do not suppress. */
  readonly findings: readonly Finding[];
  /** Checkers that could not finish a file. A result with failures is not clean. */
  readonly failures: readonly { readonly checker: string; readonly file: string; readonly reason: string }[];
  /** What checkers left out of files that they finished. */
  readonly partlyChecked: CheckResult["failures"];
  /** Without a `checker`, the files were skipped for all. */
  readonly skipped: readonly {
    readonly checker?: string;
    readonly reason: string;
    readonly files: readonly string[];
  }[];
  readonly files: { readonly checked: number; readonly skipped: number; readonly failed: number };
}

function listOf(given: string | readonly string[] | undefined): readonly string[] | undefined {
  return typeof given === "string" ? [given] : given?.length ? given : undefined;
}

/** Checks files as the command does, and prints nothing. Rejects on bad options or a bad config. */
export async function check(options: CheckOptions): Promise<CheckResult> {
  const { paths = [], cwd = ".", flags, compileCommands, kbuild, checkers, force, signal } = options;
  const io = captureIo({ cwd: realFolder(resolve(cwd)), signal });
  const request: Request = {
    caller: "person",
    subcommand: undefined,
    options: { run: checkers, force, kbuild: listOf(kbuild), "compile-commands": listOf(compileCommands) },
    operands: paths,
    compilerFlags: flags,
    forwarded: new Map(),
    unknownOptions: [],
  };
  try {
    const { result } = await runChecks(new Workspace(request, io));
    const { totals, partlyChecked, skipped } = accountsOf(result, (file) => file);
    const files = { checked: totals.filesChecked, skipped: totals.filesSkipped, failed: totals.filesFailed };
    return { findings: result.findings, failures: result.failures, partlyChecked, skipped, files };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw new Error(`${error.origin.file}:${error.origin.line}: ${error.message}`);
  }
}
