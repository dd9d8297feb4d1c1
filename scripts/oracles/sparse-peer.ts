/** Runs sparse and the engine on the same small programs. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execute } from "../suite/run-case.ts";

export interface Probe {
  readonly source: string;
  /** Separated by blanks. */
  readonly flags: string;
}

export interface Comparison extends Probe {
  /** The lines that each printed. */
  readonly theirs: readonly string[];
  readonly ours: readonly string[];
}

const SEPARATOR = "=== status ";

function keyOf({ source, flags }: Probe): string {
  return createHash("sha1").update(`${flags}\n${source}`).digest("base64");
}

function argumentsOf(flags: string): string[] {
  return [...flags.split(" ").filter((word) => word !== ""), "-"];
}

/** What sparse prints for each; null where it crashed or hung. One shell runs them all, which is far cheaper. */
function runSparse(probes: readonly Probe[]): (string | null)[] {
  const folder = mkdtempSync(join(tmpdir(), "sparse-oracle-"));
  try {
    const commands = probes.map(({ source, flags }, index) => {
      writeFileSync(join(folder, `${index}.c`), source);
      const words = argumentsOf(flags).map((word) => `'${word.replaceAll("'", "'\\''")}'`);
      return `sparse ${words.join(" ")} <${index}.c 2>&1 >/dev/null; echo "${SEPARATOR}$?"`;
    });
    const input = ["ulimit -c 0; ulimit -t 1; ulimit -v 500000", ...commands].join("\n");
    const output = execFileSync("sh", { cwd: folder, input, encoding: "utf8", maxBuffer: 1 << 30, stdio: "pipe" });
    const parts = output.split(new RegExp(`${SEPARATOR}(\\d+)\n`));
    return probes.map((_, index) => (Number(parts[2 * index + 1]) > 1 ? null : parts[2 * index]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function linesOf(output: string): string[] {
  return output.split("\n").filter((line) => line !== "");
}

/** Leaves out the probes on which sparse crashes or hangs. `keep` is a file that saves its answers between runs. */
export async function compareWithSparse(probes: readonly Probe[], keep?: string): Promise<Comparison[]> {
  const answers: Record<string, string | null> = keep && existsSync(keep) ? JSON.parse(readFileSync(keep, "utf8")) : {};
  const unasked = probes.filter((probe) => answers[keyOf(probe)] === undefined);
  for (const [index, answer] of runSparse(unasked).entries()) answers[keyOf(unasked[index])] = answer;
  if (keep !== undefined && unasked.length > 0) writeFileSync(keep, JSON.stringify(answers));
  const comparisons: Comparison[] = [];
  for (const probe of probes) {
    const theirs = answers[keyOf(probe)];
    if (theirs === null) continue;
    const ours = await execute(["sparse", ...argumentsOf(probe.flags)], tmpdir(), probe.source);
    comparisons.push({ ...probe, theirs: linesOf(theirs), ours: linesOf(ours?.stderr ?? "") });
  }
  return comparisons;
}
