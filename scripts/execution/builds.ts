/** The two ways to build a program that are compared with GCC's: before the engine's optimiser, and after it. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { runSparseCommand } from "../../checkers/sparse/command/command.ts";
import { captureIo } from "../../src/base/io.ts";

export const WAYS = { unoptimised: ["-flinearize=last"], optimised: ["-vir"] } as const;
export type Way = keyof typeof WAYS;
export const WAY_NAMES = Object.keys(WAYS) as Way[];

/** Throws what it says if it fails. */
export async function tool(folder: string, program: string, ...args: string[]): Promise<void> {
  await execa(program, args, { cwd: folder });
}

/** Writes `WAY.ll`, and gives its name. */
export async function emit(folder: string, way: Way, args: readonly string[], output = `${way}.ll`): Promise<string> {
  const io = captureIo({ cwd: folder });
  const status = await runSparseCommand(["--emit=llvm", "-w", "-vstack", ...WAYS[way], ...args, "-o", output], io);
  if (status !== 0) throw new Error(`--emit=llvm failed:\n${io.captured.stderr}`);
  return output;
}

/** Clang takes twice as long if it has to link too. */
export async function link(folder: string, module: string, level: string, ...rest: string[]): Promise<void> {
  await tool(folder, "clang-19", level, "-c", module, "-o", "module.o");
  await tool(folder, "gcc", "module.o", ...rest);
}

/** What it prints and how it ends; undefined if it is still running after that long. */
export async function outcomeOf(
  folder: string,
  [program, ...args]: readonly string[],
  seconds: number,
): Promise<string | undefined> {
  const { stdout, exitCode, signal, timedOut } = await execa(join(folder, program), args, {
    reject: false,
    timeout: seconds * 1000,
  });
  return timedOut ? undefined : `${stdout}\n${signal ?? `status ${exitCode}`}`;
}

export async function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "runchecks-execution-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Undefined for a seed that tells nothing; else its faults, of which there should be none. */
export type Trial = (seed: number, folder: string, level: string) => Promise<string[] | undefined>;

export async function faultsOf(trial: Trial, seed: number, level = "-O0"): Promise<string[] | undefined> {
  return inScratchFolder((folder) => trial(seed, folder, level)).catch((error: Error) => [error.message]);
}

/** The command line of a script that tries seeds until `--count` of them have told something. Gives its exit status. */
export async function trySeeds(name: string, trial: Trial): Promise<number> {
  const text = (value: string) => ({ type: "string", default: value }) as const;
  const { values } = parseArgs({
    options: { seed: text("1"), count: text("100"), level: text("0"), keep: { type: "string" } },
  });
  const [first, count] = [values.seed, values.count].map(Number);
  if (![first, count].every((number) => Number.isInteger(number) && number >= 0) || !/^[0-3s]$/.test(values.level)) {
    console.error(`usage: ${name} [--seed FIRST] [--count N] [--level CLANG'S-O] [--keep FOLDER]`);
    return 2;
  }
  let [seed, compared, failed] = [first, 0, 0];
  for (; compared < count; seed++) {
    const level = `-O${values.level}`;
    const faults = await (values.keep === undefined
      ? faultsOf(trial, seed, level)
      : trial(seed, resolve(values.keep), level));
    if (faults !== undefined) compared++;
    if (faults?.length) failed++;
    for (const fault of faults ?? []) console.log(`seed ${seed}: ${fault}`);
  }
  console.log(
    `seeds ${first} to ${seed - 1}: ${compared - failed} of ${compared} agree with GCC both ways; ${seed - first - compared} left out`,
  );
  return failed === 0 ? 0 : 1;
}
