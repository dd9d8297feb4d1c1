/** Measures the default checkers against their tools called once for each file. See Documentation/checkers.md. */
import { join, relative } from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { everyNth, RUNCHECKS, Workbench } from "./workbench.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { folder: { type: "string", default: "sound/core" }, every: { type: "string", default: "2" } },
});
if (positionals.length !== 1) throw new Error("usage: default-checkers.ts KERNEL_BUILD [--folder F] [--every N]");
const bench = new Workbench(positionals[0]);
const units = everyNth(await bench.unitsIn(values.folder), Number(values.every));
const files = units.map(({ file }) => relative(bench.source, file));
const database = bench.writeDatabase(units);

// checkpatch.pl keeps a list of CamelCase names in its current folder. It gets a copy, with that list ready.
const copy = join(bench.scratch, "linux");
await execa("sh", ["-c", 'cp -al "$0" "$1" || cp -afT "$0" "$1"', bench.source, copy]);
await bench.start(["sh", "-c", "echo 'int CamelCase;' >warm.c; scripts/checkpatch.pl --strict -f warm.c"], {}, copy);

const eachFile = (command: string) =>
  bench.timed(["sh", "-c", `for file; do ${command} "$file" 2>&1; done; true`, "sh", ...files], {}, copy);

/** With -Wall, kernel-doc has findings to compare. */
function ours(checkers: string, cache = bench.emptyCache(), ...options: string[]) {
  const words = [
    RUNCHECKS,
    "-f",
    "-n",
    "-w",
    "-j1",
    `--run:${checkers}`,
    "--to-checkdoc:-Wall",
    "-p",
    database,
    ...options,
    ...files,
  ];
  return bench.timed(words, { ...cache, RUNCHECKS_SERVER: "0" });
}

function report(title: string, theirSeconds: number, ourSeconds: number): void {
  const times = `file by file ${theirSeconds.toFixed(1)} s, runchecks ${ourSeconds.toFixed(1)} s`;
  console.log(`${title}, ${files.length} files: ${times}, ${(theirSeconds / ourSeconds).toFixed(2)} times as fast`);
}

/** Each finding as its file, its line and the end of its message. */
function findingsIn(output: string, shape: RegExp, lineOffset = 0): Set<string> {
  return new Set(
    Array.from(output.matchAll(shape), ([, file, line = "0", text]) =>
      [file, Number(line) + lineOffset, text.trim().slice(-20)].join(" "),
    ),
  );
}

async function compare(checker: string, command: string, read: (output: string) => Set<string>): Promise<number> {
  const theirs = await eachFile(command);
  const { seconds, stderr } = await ours(checker);
  report(checker, theirs.seconds, seconds);
  const expected = read(theirs.stdout);
  const found = findingsIn(stderr, /^(\S+?)(?::(\d+))?: CHECK\w+:\w+: \w+: (.*)/gm);
  const differing = [...expected, ...found].filter((finding) => expected.has(finding) !== found.has(finding));
  console.log(`  ${expected.size} findings, ${differing.length} differences`);
  for (const finding of differing) console.log(`  only ${expected.has(finding) ? "theirs" : "ours"}: ${finding}`);
  if (differing.length > 0) process.exitCode = 1;
  return theirs.seconds;
}

let seconds = await compare(
  "checkpatch",
  "scripts/checkpatch.pl --terse --show-types --strict --max-line-length=110 -f",
  (output) => findingsIn(output, /^(\S+?):(\d+): [A-Z]+:\w+: (.*)/gm),
);
seconds += await compare(
  "checkdoc",
  "PYTHONDONTWRITEBYTECODE=1 scripts/kernel-doc -none -Wall",
  (output) =>
    new Set([
      ...findingsIn(output, /^(\S+?):(\d+): (?:warning|error): (.*)/gm),
      ...findingsIn(output, /^Warning: (\S+?):(\d+) (.*)/gm, 1),
    ]),
);
for (const { directory, flags, warnings, file } of units) {
  const sparse = ["sparse", "-D__typeof_unqual__=__typeof__", ...warnings, ...flags, file];
  seconds += (await bench.timed(["sh", "-c", '"$@" 2>/dev/null; true', "sh", ...sparse], {}, directory)).seconds;
}

const cache = bench.emptyCache();
report("all three", seconds, (await ours("sparse,checkpatch,checkdoc", cache)).seconds);
const again = await ours("sparse,checkpatch,checkdoc", cache, "--stats");
report("with nothing changed", seconds, again.seconds);
console.log(again.stderr.match(/^stats: .*result.*/gim)?.join("\n"));
