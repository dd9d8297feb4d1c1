import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { machine, tmpdir } from "node:os";
import { join } from "node:path";
import { createTwoFilesPatch } from "diff";
import { runSparseCommand } from "../../checkers/sparse/command/command.ts";
import { findClang, runToolchain } from "../../checkers/sparse/command/toolchain.ts";
import { captureIo, type Io } from "../../src/base/io.ts";
import { type LineCount, parseTestCase, type TestCase } from "./test-case.ts";

export interface Execution {
  readonly stdout: string;
  readonly stderr: string;
  readonly status: number;
}

export interface Verdict {
  readonly testCase: TestCase;
  readonly skipReason?: string;
  /** Empty if it passed. */
  readonly problems: readonly string[];
}

/** The arguments that make the engine stand in for each of sparse's programs. */
const PROGRAMS: ReadonlyMap<string, readonly string[]> = new Map([
  ["sparse", []],
  ["runchecks-sparse", []],
  ["test-linearize", ["--emit=ir"]],
  ["c2xml", ["--emit=xml"]],
  ["sparse-llvm", ["--emit=llvm"]],
  ["sparse-llvm-dis", ["--emit=llvm"]],
  ["sparsec", ["--compile"]],
  ["sparsei", ["--run"]],
]);

function needsClang([program, ...args]: readonly string[]): boolean {
  return [...(PROGRAMS.get(program) ?? []), ...args].some((word) => word === "--compile" || word === "--run");
}

/** Time-outs are written for a C program, and only have to catch what is endless or exponential. */
const TIME_ALLOWANCE = 10;

/** Relative to `folder`, sorted. */
export function findCases(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".c"))
    .sort();
}

/** Undefined for a program that the engine does not stand in for. */
export async function execute(command: readonly string[], folder: string, stdin = ""): Promise<Execution | undefined> {
  const own = PROGRAMS.get(command[0]);
  if (own === undefined) return undefined;
  const io = captureIo({ cwd: folder, stdin });
  const args = [...own, ...command.slice(1)];
  const status = await (needsClang(command) ? compile(args, io) : runSparseCommand(args, io));
  return { ...io.captured, status };
}

/** What a case builds is thrown away. The folder of a suite may not even be writable. */
async function compile(args: readonly string[], io: Io): Promise<number> {
  const scratch = mkdtempSync(join(tmpdir(), "runchecks-suite-"));
  const end = args.includes("--run") ? [] : ["-o", join(scratch, "output")];
  try {
    return await runToolchain([...args, ...end], io, (words) => runSparseCommand(words, io));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** Undefined for a file that is not a case. */
export async function runCase(folder: string, file: string): Promise<Verdict | undefined> {
  const testCase = parseTestCase(readFileSync(join(folder, file), "utf8"), file);
  if (testCase === undefined) return undefined;
  const skipReason = await reasonToSkip(testCase, folder);
  if (skipReason !== undefined) return { testCase, skipReason, problems: [] };
  const start = performance.now();
  const execution = (await execute(testCase.command, folder)) as Execution;
  const seconds = (performance.now() - start) / 1000;
  const problems = compare(testCase, execution);
  if (seconds > (testCase.timeoutSeconds ?? Infinity) * TIME_ALLOWANCE) problems.push(`took ${seconds.toFixed(1)} s`);
  return { testCase, problems };
}

async function reasonToSkip(testCase: TestCase, folder: string): Promise<string | undefined> {
  if (!PROGRAMS.has(testCase.command[0])) return `needs ${testCase.command[0]}`;
  if (needsClang(testCase.command) && findClang(process.env.PATH) === undefined) return "needs clang-19";
  if (testCase.onlyArchitectures?.test(machine()) === false || testCase.ignoredArchitectures?.test(machine())) {
    return `not for ${machine()}`;
  }
  for (const text of testCase.preconditions) {
    const execution = await execute(["sparse", "-Wsparse-error", "-"], folder, text);
    if (execution?.status === 1) return `needs ${text.split("\n")[0]}`;
  }
  return undefined;
}

function compare(testCase: TestCase, { stdout, stderr, status }: Execution): string[] {
  const { output, error, exitValue, command } = testCase;
  const isIr = command[0] === "test-linearize" || command.some((word) => /^(?:--emit=ir|-ventry|-fdump-ir)/.test(word));
  const tidy = isIr ? renumber : (text: string): string => text;
  const problems = [
    output === undefined ? "" : difference("output", tidy(output), tidy(stdout)),
    error === undefined ? "" : difference("error", error, stderr),
    status === exitValue ? "" : `exit value ${status}, expected ${exitValue}`,
  ];
  const broken = testCase.counts.filter((count) => !holds(count, stdout, isIr));
  if (broken.length > 0)
    problems.push(`${broken.map(({ tag }) => `does not hold: ${tag}\n`).join("")}in the output:\n${stdout}`);
  return problems.filter((problem) => problem !== "");
}

function holds({ pattern, least, most }: LineCount, output: string, isIr: boolean): boolean {
  const loose = isIr ? new RegExp(pattern.source.replace(/(%r|%phi|\.L)\d+/g, "$1\\d+")) : pattern;
  const count = output.split("\n").filter((line) => loose.test(line)).length;
  return count >= least && count <= most;
}

/** Numbers registers and labels in the order in which they first appear in each function. */
export function renumber(text: string): string {
  const seen = new Map<string, Map<string, number>>();
  return text.replace(/^\w+:$|(%r|%phi|\.L)(\d+)/gm, (whole, prefix?: string, number = "") => {
    if (prefix === undefined) {
      seen.clear();
      return whole;
    }
    const numbers = seen.get(prefix) ?? new Map<string, number>();
    seen.set(prefix, numbers);
    if (!numbers.has(number)) numbers.set(number, numbers.size + 1);
    return `${prefix}${numbers.get(number)}`;
  });
}

function difference(stream: string, expected: string, actual: string): string {
  if (expected === actual) return "";
  return createTwoFilesPatch(`expected ${stream}`, `actual ${stream}`, expected, actual).replace(/^=+\n/, "");
}
