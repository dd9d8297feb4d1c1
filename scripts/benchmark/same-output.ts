/** Shows that no kind of reuse changes the findings on a kernel. Usage: see Documentation/performance.md. */
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import fc from "fast-check";
import pLimit from "p-limit";
import { DRIVER_OPTIONS, everyNth, RUNCHECKS, type Unit, type Variables, Workbench } from "./workbench.ts";

const MOST_SHOWN = 10;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    folder: { type: "string", default: "." },
    every: { type: "string", default: "1" },
    seed: { type: "string", default: "1" },
  },
});
if (positionals.length !== 1) throw new Error("usage: same-output.ts KERNEL_BUILD [--folder .] [--every 1] [--seed 1]");
const bench = new Workbench(positionals[0]);
const driver = [RUNCHECKS, ...DRIVER_OPTIONS, "--headers=all"];

/** Every run starts in the build folder, as kbuild's do, so that all spell paths alike. */
async function inOneRun(units: readonly Unit[], cache: Variables, ...options: string[]): Promise<string> {
  const words = [...driver, ...options, "-p", bench.writeDatabase(units), ...units.map(({ file }) => file)];
  const { stderr } = await bench.start(words, { ...cache, RUNCHECKS_SERVER: "0" }, bench.build);
  if (!/files? checked/.test(stderr)) throw new Error(`the run did not finish:\n${stderr.slice(-1000)}`);
  return stderr;
}

async function throughServer(units: readonly Unit[]): Promise<string> {
  const cache = bench.emptyCache();
  const inTurn = pLimit(availableParallelism());
  const results = await Promise.all(units.map((unit) => inTurn(() => bench.callAsKbuild(driver, unit, cache))));
  bench.stopServer(cache);
  return results.map(({ stderr }) => stderr).join("\n");
}

/** One run prints a header's finding once, where its files first meet it; so other orders are compared as sets. */
function findingLines(output: string): Set<string> {
  return new Set(output.split("\n").filter((line) => line !== "" && !/^runchecks: \d+ files? checked/.test(line)));
}

function compare(title: string, expected: string, actual: string, inOrder: boolean): void {
  const [wanted, given] = [findingLines(expected), findingLines(actual)];
  const differences = [
    ...[...wanted].filter((line) => !given.has(line)).map((line) => `- ${line}`),
    ...[...given].filter((line) => !wanted.has(line)).map((line) => `+ ${line}`),
  ];
  const isSame = inOrder ? expected === actual : differences.length === 0;
  console.log(
    `${title}: ${isSame ? `the same ${given.size} lines` : `DIFFERENT in order or in ${differences.length} lines`}`,
  );
  for (const line of differences.slice(0, MOST_SHOWN)) console.log(`  ${line}`);
  if (!isSame) process.exitCode = 1;
}

const present = (await bench.unitsIn(values.folder)).filter(({ file }) => existsSync(file));
const units = everyNth(present, Number(values.every));
const [shuffled] = fc.sample(fc.shuffledSubarray(units, { minLength: units.length }), {
  seed: Number(values.seed),
  numRuns: 1,
});
console.log(`${units.length} files, against a run with --no-cache`);
const expected = await inOneRun(units, bench.emptyCache(), "--no-cache");
const cache = bench.emptyCache();
compare("with reuse", expected, await inOneRun(units, cache), true);
compare("from the result cache", expected, await inOneRun(units, cache), true);
compare("in shuffled order", expected, await inOneRun(shuffled, bench.emptyCache()), false);
compare("through the server", expected, await throughServer(units), false);
