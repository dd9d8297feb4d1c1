/**
 * Times the language server, from an edit to its diagnostics, against one run of sparse on the same file. Then follows
 * its memory over many edits. The server has the default checkers.
 */
import { readdirSync, readFileSync } from "node:fs";
import { relative } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { Editor } from "../../src/testing/editor.ts";
import { RUNCHECKS, type Unit, Workbench } from "./workbench.ts";

const WARMING_EDITS = 10;
const TIMED_EDITS = 11;
const MOST_MISSES = 50;
/** Its multiples spread evenly over a file. */
const GOLDEN_RATIO = 0.618;
const SPARSE_RUNS = 3;
const MS_PER_CLOCK_TICK = 10;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    folder: { type: "string", default: "fs" },
    files: { type: "string", default: "7" },
    edits: { type: "string", default: "1000" },
  },
});
if (positionals.length !== 1) throw new Error("usage: editor.ts KERNEL_BUILD [--folder fs] [--files 7] [--edits 1000]");
const bench = new Workbench(positionals[0]);
const all = await bench.unitsIn(values.folder);
const count = Math.min(Number(values.files), all.length);
const sample = Array.from({ length: count }, (_, index) => all[Math.floor(((index + 0.5) * all.length) / count)]);
const options = ["-f", "-p", bench.writeDatabase(all)];
const server = execa(RUNCHECKS, ["lsp", ...options], { cwd: bench.source, env: bench.emptyCache(), buffer: false });
const editor = new Editor(server);
await editor.initialize(bench.source);

function median(numbers: readonly number[]): number {
  return numbers.toSorted((left, right) => left - right)[numbers.length >> 1];
}

function serverCpuMs(): number {
  const fields = readFileSync(`/proc/${server.pid}/stat`, "utf8").split(") ")[1].split(" ").map(Number);
  return (fields[11] + fields[12]) * MS_PER_CLOCK_TICK;
}

function serverMegabytes(): number {
  return Math.round(Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))?.[1]) / 1024);
}

/** The outside checkers run once when a file is opened. */
async function untilOutsideCheckersEnd(): Promise<void> {
  const tasks = `/proc/${server.pid}/task`;
  const hasChildren = (): boolean =>
    readdirSync(tasks).some((task) => readFileSync(`${tasks}/${task}/children`).length > 0);
  do await pause(500);
  while (hasChildren());
}

let edits = 0;
let misses = 0;

/** Types a line into one function after another, or at the end if there is none. Its finding must come back. */
async function timedEdit(unit: Unit, text: string): Promise<number> {
  const { file } = unit;
  const name = `typed_${++edits}`;
  const ends = Array.from(text.matchAll(/^\treturn.*;\n\}$/gm), ({ index }) => index);
  const place = ends[Math.floor(((edits * GOLDEN_RATIO) % 1) * ends.length)];
  const began = performance.now();
  editor.type(
    file,
    place === undefined ? `${text}int ${name};\n` : `${text.slice(0, place)}\t${name}();\n${text.slice(place)}`,
  );
  const diagnostics = await editor.diagnostics(file);
  // The function may be one that this configuration leaves out.
  const isSeen = diagnostics.some(({ message }) => `${message}`.includes(name));
  if (!isSeen && ++misses > MOST_MISSES) throw new Error(`no finding comes for the edits of ${file}`);
  if (isSeen) misses = 0;
  return isSeen ? performance.now() - began : timedEdit(unit, text);
}

/** A hover is answered only after a whole check, which it starts at once. */
async function timedWholeCheck(unit: Unit, text: string): Promise<number> {
  const began = performance.now();
  await timedEdit(unit, text);
  await editor.hover(unit.file, 0, 0);
  return performance.now() - began;
}

async function timeSparse(unit: Unit): Promise<{ wall: number; cpu: number }> {
  const words = ["sparse", "-D__typeof_unqual__=__typeof__", ...unit.flags, unit.file];
  const runs: { wall: number; cpu: number }[] = [];
  while (runs.length < SPARSE_RUNS) {
    const began = performance.now();
    const { seconds } = await bench.timed(words, {}, unit.directory);
    runs.push({ wall: performance.now() - began, cpu: seconds * 1000 });
  }
  return { wall: median(runs.map(({ wall }) => wall)), cpu: median(runs.map(({ cpu }) => cpu)) };
}

const rows: {
  file: string;
  lines: number;
  "edit ms": number;
  "with whole check": number;
  "sparse ms": number;
  ratio: number;
  "ratio of CPU time": number;
}[] = [];
for (const unit of sample) {
  const text = readFileSync(unit.file, "utf8");
  editor.type(unit.file, text);
  await editor.diagnostics(unit.file);
  await untilOutsideCheckersEnd();
  for (let round = 0; round < WARMING_EDITS; round++) await timedEdit(unit, text);
  const times: number[] = [];
  const cpuBefore = serverCpuMs();
  while (times.length < TIMED_EDITS) times.push(await timedEdit(unit, text));
  const cpu = (serverCpuMs() - cpuBefore) / TIMED_EDITS;
  const wholeTimes: number[] = [];
  while (wholeTimes.length < SPARSE_RUNS) wholeTimes.push(await timedWholeCheck(unit, text));
  const sparse = await timeSparse(unit);
  editor.close(unit.file);
  rows.push({
    file: relative(bench.source, unit.file),
    lines: text.split("\n").length,
    "edit ms": Math.round(median(times)),
    "with whole check": Math.round(median(wholeTimes)),
    "sparse ms": Math.round(sparse.wall),
    ratio: Number((sparse.wall / median(times)).toFixed(1)),
    "ratio of CPU time": Number((sparse.cpu / cpu).toFixed(1)),
  });
}
console.table(rows);
console.log(`median: ${median(rows.map(({ ratio }) => ratio))} times as fast as sparse`);

const typical = sample[rows.findIndex(({ lines }) => lines === median(rows.map((row) => row.lines)))];
const text = readFileSync(typical.file, "utf8");
const memory: number[] = [];
for (let done = 1; done <= Number(values.edits); done++) {
  await (done % 5 === 0 ? timedWholeCheck : timedEdit)(typical, text);
  if (done % 100 === 0) memory.push(serverMegabytes());
}
console.log(`MB resident after each 100 edits of ${relative(bench.source, typical.file)}: ${memory.join(" ")}`);
await editor.quit();
await server;
