/** Measures the checkpatch checker against checkpatch.pl called once per file. See Documentation/checkers.md. */
import { mkdirSync } from "node:fs";
import { join, relative } from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { everyNth, RUNCHECKS, Workbench } from "./workbench.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { folder: { type: "string", default: "." }, every: { type: "string", default: "50" } },
});
if (positionals.length !== 1) throw new Error("usage: checkpatch.ts KERNEL_BUILD [--folder .] [--every 50]");
const bench = new Workbench(positionals[0]);
const units = everyNth(await bench.unitsIn(values.folder), Number(values.every));
const files = units.map(({ file }) => relative(bench.source, file));

// checkpatch.pl writes into its current folder, so both sides run in a copy.
const tree = join(bench.scratch, "linux");
mkdirSync(tree);
await execa("sh", ["-c", 'cp -al "$0/." "$1" || cp -af "$0/." "$1"', bench.source, tree]);

/** Each finding as `file:line TYPE message`. */
function findingsIn(output: string): Set<string> {
  const shapes = /^(\S+?)(?::0|(:\d+))?: (?:CHECKPATCH|ERROR|WARNING|CHECK):(\w+): (?:error: |warning: |note: )?(.*)/gm;
  return new Set(
    Array.from(output.matchAll(shapes), ([, file, line = "", type, text]) => `${file}${line} ${type} ${text.trim()}`),
  );
}

const eachFile =
  'for file; do scripts/checkpatch.pl --terse --show-types --strict --max-line-length=110 -f "$file"; done; true';
const theirs = await bench.timed(["sh", "-c", eachFile, "sh", ...files], {}, tree);
const expected = findingsIn(theirs.stdout);
const cache = { ...bench.emptyCache(), RUNCHECKS_SERVER: "0" };
for (const title of ["empty cache", "again"]) {
  const ours = await bench.timed([RUNCHECKS, "-n", "-w", "-j1", "--run:checkpatch", ...files], cache, tree);
  const found = findingsIn(ours.stderr);
  const times = `checkpatch.pl ${theirs.seconds.toFixed(1)} s, runchecks ${ours.seconds.toFixed(1)} s`;
  const ratio = (theirs.seconds / ours.seconds).toFixed(2);
  console.log(`${files.length} files, ${title}: ${times}, ${ratio} times faster; ${expected.size} findings`);
  const differing = [...expected, ...found].filter((finding) => expected.has(finding) !== found.has(finding));
  for (const finding of differing)
    console.log(`  only ${expected.has(finding) ? "checkpatch.pl" : "runchecks"}: ${finding}`);
  if (differing.length > 0) process.exitCode = 1;
}
