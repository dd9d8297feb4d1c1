/** The rows in which the engine runs on a kernel. */
import { existsSync, readFileSync } from "node:fs";
import { memoize } from "../../../src/base/memoize.ts";
import { DRIVER_OPTIONS, everyNth, RUNCHECKS, type Unit, type Variables, type Workbench } from "../workbench.ts";
import {
  type Agreement,
  type Call,
  compare,
  findingLines,
  ONE_CORE,
  type Row,
  ratioRow,
  sum,
  type Timing,
  TWO_CORES,
  time,
} from "./row.ts";

const DRIVER = [RUNCHECKS, ...DRIVER_OPTIONS, "--headers=all"];
const NO_SERVER = { RUNCHECKS_SERVER: "0" };
const FILES_BEFORE = 5;
const LONE_FILES = 10;
const MEMORY_LIMIT_MB = 600;
/** They are threads, so each is charged with its share of the whole process. */
const WORKERS = 2;
const CLOCK_TICKS = 100;

/** Linux 7.3 uses a word that sparse 0.6.4 stops at. */
export function sparseCall({ warnings, flags, file, directory }: Unit): Call {
  return { words: ["sparse", "-D__typeof_unqual__=__typeof__", ...warnings, ...flags, file], cwd: directory };
}

function kbuildCall({ flags, file, directory }: Unit, ...options: string[]): Call {
  return { words: [...DRIVER, ...options, ...flags, file], cwd: directory };
}

/** The server is no child of the shell whose time is taken. */
async function serverSeconds(bench: Workbench, cache: Variables): Promise<number> {
  const { stdout } = await bench.start([RUNCHECKS, "server", "status"], cache);
  const fields = readFileSync(`/proc/${/pid (\d+)/.exec(stdout)?.[1]}/stat`, "utf8").split(" ");
  return (Number(fields[13]) + Number(fields[14])) / CLOCK_TICKS;
}

/** sparse starts afresh for each file, so every `every`th tells its time for all. */
export function engineRows(bench: Workbench, folder: string, every: number) {
  const asKbuild = { srctree: bench.source, MAKELEVEL: "1" };
  const unitsIn = memoize(async (path: string) => (await bench.unitsIn(path)).filter(({ file }) => existsSync(file)));

  /** Runs start in the build folder, as kbuild's do, so that all spell paths alike. */
  const inOneRun = (units: readonly Unit[], ...options: string[]): Call => ({
    words: [...DRIVER, ...options, "-p", bench.writeDatabase(units), ...units.map(({ file }) => file)],
    cwd: bench.build,
  });
  const timeFolder = async (path: string, cores: string, jobs: string): Promise<Timing> =>
    time(bench, cores, [inOneRun(await unitsIn(path), jobs)], { ...bench.emptyCache(), ...NO_SERVER });
  const onOneCore = memoize((path: string) => timeFolder(path, ONE_CORE, "-j1"));
  const sparse = memoize(async (path: string) => {
    const units = await unitsIn(path);
    const sample = everyNth(units, every);
    return sum([await time(bench, ONE_CORE, sample.map(sparseCall))], units.length / sample.length);
  });
  const asOnOneCore = async (run: Timing): Promise<Agreement> =>
    compare(findingLines(await onOneCore(folder)), findingLines(run));

  /** Of a sample, those in its own files, which no other unit has a say in. */
  async function asWithoutReuse(units: readonly Unit[], run: Timing): Promise<Agreement> {
    const plain = await time(bench, TWO_CORES, [inOneRun(units, "--no-cache")]);
    const [expected, found] = [findingLines(plain), findingLines(run)];
    const isOfSample = (line: string): boolean => units.some(({ file }) => line.startsWith(`${file}:`));
    return compare(expected, new Set([...found].filter((line) => expected.has(line) || isOfSample(line))));
  }

  return {
    async folder(): Promise<Row> {
      const units = await unitsIn(folder);
      const ours = await onOneCore(folder);
      const findings = await asWithoutReuse(everyNth(units, every), ours);
      const title = `Engine, \`${folder}\` (${units.length} files), empty cache, one core`;
      return ratioRow(title, ours, await sparse(folder), 10, findings);
    },

    async cores(): Promise<Row> {
      const ours = await timeFolder(folder, TWO_CORES, "-j2");
      const title = "The same on two cores, against our one core";
      return ratioRow(title, ours, await onOneCore(folder), 1.7, await asOnOneCore(ours));
    },

    async make(): Promise<Row> {
      const cache = bench.emptyCache();
      const calls = (await unitsIn(folder)).map((unit) => kbuildCall(unit));
      const clients = await time(bench, TWO_CORES, calls, { ...cache, ...asKbuild });
      const ours = { ...clients, cpu: clients.cpu + (await serverSeconds(bench, cache)) };
      bench.stopServer(cache);
      const title = "One process for each file, as under `make -j1`, server start included";
      return ratioRow(title, ours, await sparse(folder), 5, await asOnOneCore(ours));
    },

    async lone(): Promise<Row> {
      const units = await unitsIn(folder);
      const spread = everyNth(units, Math.max(Math.floor(units.length / (FILES_BEFORE + LONE_FILES)), 1));
      const before = everyNth(spread, 3).slice(0, FILES_BEFORE);
      const lone = spread.filter((unit) => !before.includes(unit)).slice(0, LONE_FILES);
      const variables = { ...bench.emptyCache(), ...NO_SERVER, ...asKbuild };
      const timeEach = (some: readonly Unit[]): Promise<Timing> =>
        time(
          bench,
          TWO_CORES,
          some.map((unit) => kbuildCall(unit)),
          variables,
        );
      await timeEach(before);
      const ours = await timeEach(lone);
      const theirs = await time(bench, TWO_CORES, lone.map(sparseCall));
      const title = `One file, no server, after ${before.length} others (${lone.length} files)`;
      return ratioRow(title, ours, theirs, 1, await asWithoutReuse(lone, ours));
    },

    async memory(): Promise<Row> {
      const units = await unitsIn(".");
      const { words, cwd } = inOneRun(units, `-j${WORKERS}`);
      const child = bench.start(words, { ...bench.emptyCache(), ...NO_SERVER }, cwd);
      let peak = 0;
      const sampler = setInterval(() => {
        const kilobytes = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1] ?? 0;
        peak = Math.max(peak, Math.round(Number(kilobytes) / 1024));
      }, 200);
      child.on("exit", () => clearInterval(sampler));
      // Some files of a kernel that is only prepared lack generated headers, so the status says little.
      const { stderr, durationMs } = await child;
      if (!/files checked/.test(stderr)) throw new Error(`the run did not finish:\n${stderr.slice(-1000)}`);
      const sample = everyNth(await unitsIn(folder), 4 * every);
      return {
        title: `Peak memory of a worker over the whole configuration (${units.length} files)`,
        target: `${MEMORY_LIMIT_MB} MB`,
        measured: `${Math.round(peak / WORKERS)} MB (${peak} MB for ${WORKERS} and the driver, in ${Math.round(durationMs / 1000)} s)`,
        isMet: peak / WORKERS <= MEMORY_LIMIT_MB,
        findings: await asWithoutReuse(sample, { wall: 0, cpu: 0, output: stderr }),
      };
    },
  };
}
