/** Measures the built executables against sparse, in one run. Usage: see Documentation/performance.md. */
import { appendFileSync, copyFileSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { basename, dirname, join } from "node:path";
import { parseArgs } from "node:util";
import type { Result } from "execa";
import { memoize } from "../../src/base/memoize.ts";
import {
  DRIVER_OPTIONS,
  everyNth,
  RUNCHECKS,
  RUNCHECKS_SPARSE,
  type Unit,
  type Variables,
  Workbench,
} from "./workbench.ts";

const SINGLE_FILES = 10;
const MEMORY_LIMIT_MB = 600;
/** Linux 7.3 uses this word, and sparse 0.6.4 stops at it. */
const FOR_OLD_SPARSE = "-D__typeof_unqual__=__typeof__";
const ONE_CORE = ["taskset", "--cpu-list", "0"];
const TWO_CORES = ["taskset", "--cpu-list", "0,1"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    folder: { type: "string", default: "net" },
    rows: { type: "string" },
    every: { type: "string", default: "1" },
  },
});
if (positionals.length !== 1) throw new Error("usage: speed.ts KERNEL_BUILD [--folder net] [--rows a,b] [--every 1]");
const bench = new Workbench(positionals[0]);
const { folder } = values;
const unitsIn = memoize((path: string) => bench.unitsIn(path));

/** In seconds. A run that broke down must not count as a quick one. */
function duration({ exitCode, stderr, durationMs, command }: Result): number {
  if (exitCode === 0 || exitCode === 1) return durationMs / 1000;
  throw new Error(`${command.slice(0, 200)} failed:\n${String(stderr).slice(-1000)}`);
}

async function oneByOne(
  units: readonly Unit[],
  checker: (unit: Unit) => string[],
  variables: () => Variables,
): Promise<number> {
  let seconds = 0;
  for (const unit of units) seconds += duration(await bench.callAsKbuild(checker(unit), unit, variables()));
  return seconds;
}

const sparse = ({ warnings }: Unit): string[] => ["sparse", FOR_OLD_SPARSE, ...warnings];
const engine = ({ warnings }: Unit): string[] => [RUNCHECKS_SPARSE, ...warnings];
const driver = (): string[] => [RUNCHECKS, ...DRIVER_OPTIONS];
const sparseOnFolder = memoize(async (path: string) => oneByOne(await unitsIn(path), sparse, () => ({})));

interface FolderRun {
  readonly result: Result;
  /** The process's resident memory, in MB, twice a second. */
  readonly memory: readonly number[];
}

async function runFolder(path: string, cores: readonly string[], jobs: number, cache: Variables): Promise<FolderRun> {
  const child = bench.start([...cores, ...driver(), `-j${jobs}`, "--kbuild", bench.build, path], cache);
  const memory: number[] = [];
  const sampler = setInterval(() => {
    const resident = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"));
    if (resident !== null) memory.push(Number(resident[1]) / 1024);
  }, 500);
  child.on("exit", () => clearInterval(sampler));
  return { result: await child, memory };
}

const coldFolder = memoize(async (path: string) => {
  const cache = bench.emptyCache();
  return { cache, ...(await runFolder(path, ONE_CORE, 1, cache)) };
});

async function singleFiles(): Promise<Unit[]> {
  const units = await unitsIn(folder);
  return everyNth(units, Math.ceil(units.length / SINGLE_FILES));
}

function print(title: string, measured: string, target: string, isMet: boolean): void {
  console.log(`| ${title} | ${measured} | ${target} | ${isMet ? "yes" : "NO"} |`);
  if (!isMet) process.exitCode = 1;
}

function printRatio(title: string, ours: number, peer: number, target: number): void {
  const ratio = (value: number): string =>
    value < 1 ? `${(1 / value).toFixed(1)}x slower` : `${value.toFixed(1)}x faster`;
  const measured = `${ratio(peer / ours)} (${ours.toFixed(2)} s against ${peer.toFixed(2)} s)`;
  print(title, measured, ratio(target), peer / ours >= target);
}

/** Copies, so that the kernel is not written to. */
async function editedFiles(): Promise<void> {
  const cache = bench.emptyCache();
  const copies = (await singleFiles()).map((unit) => {
    const file = join(bench.scratch, basename(unit.file));
    copyFileSync(unit.file, file);
    return { ...unit, file, flags: [...unit.flags, `-I${dirname(unit.file)}`] };
  });
  let ours = 0;
  for (const copy of copies) {
    await oneByOne([copy], driver, () => cache);
    appendFileSync(copy.file, "static int added_by_an_edit;\n");
    ours += await oneByOne([copy], driver, () => cache);
  }
  bench.stopServer(cache);
  printRatio(
    `One file after an edit, server warm (${copies.length} files)`,
    ours,
    await oneByOne(copies, sparse, () => ({})),
    2,
  );
}

async function oneProcessPerFile(name: string, checker: (unit: Unit) => string[]): Promise<void> {
  const cache = bench.emptyCache();
  const ours = await oneByOne(await unitsIn(folder), checker, () => cache);
  bench.stopServer(cache);
  printRatio(`One \`${name}\` per file, server start included`, ours, await sparseOnFolder(folder), 5);
}

/** Holds on a busy machine too. sparse starts afresh for each file, so a sample tells its time for all. */
async function cpuTime(): Promise<void> {
  const units = await unitsIn(folder);
  const sample = everyNth(units, Number(values.every));
  const words = [...ONE_CORE, ...driver(), "-j1", "--stats", "-p", bench.writeDatabase(units)];
  const ours = await bench.timed(words, bench.emptyCache());
  let theirs = 0;
  for (const unit of sample) {
    theirs += (await bench.timed([...sparse(unit), ...unit.flags, unit.file], {}, unit.directory)).seconds;
  }
  const title = `\`${folder}\` (${units.length} files, sparse on ${sample.length}), empty cache, CPU time`;
  printRatio(title, ours.seconds, (theirs * units.length) / sample.length, 10);
  console.error(ours.stderr.match(/^stats: .*/gm)?.join("\n"));
}

async function memoryOverKernel(): Promise<void> {
  const { result, memory } = await runFolder(".", TWO_CORES, 2, bench.emptyCache());
  // Some files of a kernel that is only prepared lack generated sources, so the status says little.
  const checked = /(\d+) files checked/.exec(String(result.stderr))?.[1];
  if (checked === undefined) throw new Error(`the run did not finish:\n${String(result.stderr).slice(-1000)}`);
  const quarter = Math.ceil(memory.length / 4);
  const peaks = [0, 1, 2, 3].map((part) =>
    Math.round(Math.max(...memory.slice(part * quarter, (part + 1) * quarter)) / 2),
  );
  const measured = `${peaks.join(", ")} MB in the run's quarters (${Math.round(result.durationMs / 1000)} s)`;
  const title = `Peak memory per worker, ${checked} files, two workers`;
  print(title, measured, `under ${MEMORY_LIMIT_MB} MB`, Math.max(...peaks) < MEMORY_LIMIT_MB);
}

const ROWS: Readonly<Record<string, () => Promise<void>>> = {
  async folder() {
    const title = `\`${folder}\` (${(await unitsIn(folder)).length} files), empty cache, one core`;
    const { result, memory } = await coldFolder(folder);
    printRatio(title, duration(result), await sparseOnFolder(folder), 10);
    const peak = Math.round(Math.max(...memory));
    print("Its peak memory", `${peak} MB`, `under ${MEMORY_LIMIT_MB} MB`, peak < MEMORY_LIMIT_MB);
  },
  cpu: cpuTime,
  async cores() {
    const { result } = await runFolder(folder, TWO_CORES, 2, bench.emptyCache());
    printRatio(
      "The same on two cores, against our one core",
      duration(result),
      duration((await coldFolder(folder)).result),
      1.7,
    );
  },
  make: () => oneProcessPerFile("runchecks", driver),
  "make-sparse": () => oneProcessPerFile("runchecks-sparse", engine),
  edit: editedFiles,
  async unchanged() {
    const { result } = await runFolder(folder, ONE_CORE, 1, (await coldFolder(folder)).cache);
    printRatio("The folder again, nothing changed", duration(result), await sparseOnFolder(folder), 40);
  },
  async cold() {
    const units = await singleFiles();
    const ours = await oneByOne(units, driver, () => ({ ...bench.emptyCache(), RUNCHECKS_SERVER: "0" }));
    printRatio(
      `One file, no server, empty cache (${units.length} files)`,
      ours,
      await oneByOne(units, sparse, () => ({})),
      1 / 3,
    );
  },
  memory: memoryOverKernel,
};

const chosen = values.rows?.split(",") ?? Object.keys(ROWS);
const unknown = chosen.find((name) => !Object.hasOwn(ROWS, name));
if (unknown !== undefined) throw new Error(`there is no row ${unknown}; there are ${Object.keys(ROWS).join(", ")}`);
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}\n`);
console.log("| Case | Measured | Target | Met |\n|---|---|---|---|");
for (const name of chosen) await ROWS[name]();
