/** One row of the table, and the timings that it is made of. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Variables, Workbench } from "../workbench.ts";

export const TABLE_HEAD = "| Case | Target | Measured | In CPU time | Met | Findings |\n|---|---|---|---|---|---|";

export interface Agreement {
  readonly count: number;
  readonly differing: readonly string[];
}

export interface Row {
  readonly title: string;
  readonly target: string;
  readonly measured: string;
  /** Says more than the wall clock does on a busy machine. */
  readonly cpuRatio?: string;
  readonly isMet: boolean;
  readonly findings: Agreement;
}

export type Rows = Readonly<Record<string, () => Promise<Row>>>;

/** In seconds. */
export interface Times {
  readonly wall: number;
  readonly cpu: number;
}

export interface Timing extends Times {
  readonly output: string;
}

export interface Call {
  readonly words: readonly string[];
  readonly cwd: string;
}

export const ONE_CORE = "0";
export const TWO_CORES = "0,1";

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** Starts the commands one after another from a shell, as make does. One that breaks down must not count as quick. */
export async function time(
  bench: Workbench,
  cores: string,
  calls: readonly Call[],
  variables: Variables = {},
): Promise<Timing> {
  const script = join(bench.scratch, "calls.sh");
  const lines = calls.map(
    ({ words, cwd }) => `cd ${quoted(cwd)} && ${words.map(quoted).join(" ")} 2>&1; [ $? -le 1 ] || exit 2\n`,
  );
  writeFileSync(script, lines.join(""));
  const began = performance.now();
  const { seconds, stdout } = await bench.timed(["taskset", "--cpu-list", cores, "sh", script], variables);
  return { wall: (performance.now() - began) / 1000, cpu: seconds, output: stdout };
}

export function sum(all: readonly Times[], factor = 1): Times {
  const total = (clock: keyof Times): number => factor * all.reduce((seconds, times) => seconds + times[clock], 0);
  return { wall: total("wall"), cpu: total("cpu") };
}

function showRatio(speed: number): string {
  return speed < 1 ? `${(1 / speed).toFixed(1)}x slower` : `${speed.toFixed(speed < 3 ? 2 : 1)}x`;
}

export function ratioRow(title: string, ours: Times, peer: Times, target: number, findings: Agreement): Row {
  const comparison = (clock: keyof Times): string =>
    `${showRatio(peer[clock] / ours[clock])} (${ours[clock].toFixed(1)} s against ${peer[clock].toFixed(1)} s)`;
  return {
    title,
    target: showRatio(target),
    measured: comparison("wall"),
    cpuRatio: comparison("cpu"),
    isMet: peer.wall / ours.wall >= target,
    findings,
  };
}

export function compare(expected: ReadonlySet<string>, found: ReadonlySet<string>): Agreement {
  const differing = [
    ...[...expected].filter((line) => !found.has(line)).map((line) => `- ${line}`),
    ...[...found].filter((line) => !expected.has(line)).map((line) => `+ ${line}`),
  ];
  return { count: expected.size, differing };
}

/** As a set, since one run prints a header's finding once and separate runs print it each. */
export function findingLines({ output }: Timing): Set<string> {
  return new Set(output.split("\n").filter((line) => /^\S+:\d+(:\d+)?: \S/.test(line)));
}
