/** Measures the coccicheck checker against the kernel's scripts/coccicheck. See Documentation/coccinelle.md. */
import { readFileSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { includePathsOf } from "../../checkers/coccicheck/includes.ts";
import type { ReportDocument } from "../../src/report/document.ts";
import { everyNth, RUNCHECKS, type Unit, type Variables, Workbench } from "./workbench.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { folder: { type: "string", default: "." }, files: { type: "string", default: "20" } },
});
if (positionals.length !== 1) throw new Error("usage: coccicheck.ts KERNEL_BUILD [--folder .] [--files 20]");
const bench = new Workbench(positionals[0]);
const tree = { root: bench.source, kernel: bench.source };

interface Measured {
  readonly seconds: number;
  /** Each as `file:line:column`. */
  readonly places: readonly string[];
}

async function script(unit: Unit): Promise<Measured> {
  const { folders, forced } = includePathsOf({ unit, tree });
  const includes = [...folders.map((folder) => `-I${folder}`), ...forced.map((file) => `-include ${file}`)];
  const variables = { C: "2", srctree: bench.source, LINUXINCLUDE: includes.join(" ") };
  const { seconds, stdout } = await bench.timed(
    [join(bench.source, "scripts/coccicheck"), unit.file],
    variables,
    bench.build,
  );
  const places = [...stdout.matchAll(/^(\S+):(\d+):(\d+)-\d+:/gm)].map(
    ([, file, line, column]) => `${relative(bench.source, resolve(bench.build, file))}:${line}:${Number(column) + 1}`,
  );
  return { seconds, places };
}

async function runchecks(units: readonly Unit[], cache: Variables): Promise<Measured> {
  const database = join(bench.scratch, "compile_commands.json");
  const entries = units.map(({ directory, file, flags }) => ({ directory, file, arguments: ["cc", ...flags, file] }));
  writeFileSync(database, JSON.stringify(entries));
  const report = join(bench.scratch, "report.json");
  const options = ["-n", "-w", "-j1", "--run:coccicheck", "--timeout=3600", "-p", database, `--format=json:${report}`];
  const { seconds } = await bench.timed([RUNCHECKS, ...options], { ...cache, RUNCHECKS_SERVER: "0" });
  const { findings }: ReportDocument = JSON.parse(readFileSync(report, "utf8"));
  return { seconds, places: findings.map(({ file, line, column }) => `${file}:${line}:${column}`) };
}

function compare(title: string, theirs: readonly Measured[], ours: Measured): void {
  const seconds = theirs.reduce((sum, each) => sum + each.seconds, 0);
  const expected = new Set(theirs.flatMap(({ places }) => places));
  const missing = [...expected].filter((place) => !ours.places.includes(place));
  const extra = ours.places.filter((place) => !expected.has(place));
  const times = `script ${seconds.toFixed(1)} s, runchecks ${ours.seconds.toFixed(1)} s`;
  console.log(`${title}: ${times}, ${(seconds / ours.seconds).toFixed(1)} times faster; ${expected.size} findings`);
  for (const place of missing) console.log(`  only the script finds ${place}`);
  for (const place of extra) console.log(`  only runchecks finds ${place}`);
  if (missing.length + extra.length > 0) process.exitCode = 1;
}

const all = await bench.unitsIn(values.folder);
const count = Number(values.files);
const units = everyNth(all, Math.max(Math.floor(all.length / count), 1)).slice(0, count);
const theirs: Measured[] = [];
for (const unit of units) theirs.push(await script(unit));

const cache = bench.emptyCache();
compare(`${units.length} files, empty cache`, theirs, await runchecks(units, cache));
compare(`${units.length} files again`, theirs, await runchecks(units, cache));
const middle = theirs.toSorted((left, right) => left.seconds - right.seconds)[Math.floor(theirs.length / 2)];
compare("the median file, empty cache", [middle], await runchecks([units[theirs.indexOf(middle)]], bench.emptyCache()));
