/**
 * What `runchecks index` costs on a prepared kernel: its CPU time against a plain run of the engine, both on one core from
 * an empty cache; its memory; the wall-clock time after an edit, with the server and without; and the lock findings without it and with it. It edits a copy
 * of the tree.
 */
import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { DRIVER_OPTIONS, RUNCHECKS, type Variables, Workbench } from "./workbench.ts";

const EDITS = 3;
const SAMPLE_MS = 200;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { folder: { type: "string", default: "." }, edit: { type: "string", default: "net/ipv4/tcp.c" } },
});
if (positionals.length !== 1) throw new Error("usage: index.ts KERNEL_BUILD [--folder DIR] [--edit FILE]");

const bench = new Workbench(positionals[0]);
const [source, build] = [join(bench.scratch, "source"), join(bench.scratch, "build")];

async function copyKernel(): Promise<void> {
  if (bench.source === bench.build) throw new Error("the kernel must have a build folder of its own");
  if ((await execa("cp", ["-al", bench.source, source], { reject: false })).failed) {
    rmSync(source, { recursive: true, force: true });
    await execa("cp", ["-a", bench.source, source]);
  }
  await execa("cp", ["-a", bench.build, build]);
  rmSync(join(build, "source"));
  symlinkSync(source, join(build, "source"));
  const makefile = readFileSync(join(build, "Makefile"), "utf8");
  writeFileSync(join(build, "Makefile"), makefile.replaceAll(bench.build, build).replaceAll(bench.source, source));
}

interface Cost {
  readonly cpuSeconds: number;
  readonly seconds: number;
  readonly megabytes: number;
  readonly lastLine: string;
  readonly lockFindings: readonly string[];
}

/** A prepared kernel lacks some generated headers, so a run may well fail on a few files. */
async function costOf(words: readonly string[], variables: Variables): Promise<Cost> {
  const script = '"$@" & echo $!; wait; times >&2';
  // Without a path, `index` need not list the tree's files.
  const paths = words[0] === "index" && values.folder === "." ? [] : [values.folder];
  const command = [RUNCHECKS, ...words, "-j1", "--kbuild", build, ...paths];
  const began = performance.now();
  const child = bench.start(["bash", "-c", script, "bash", ...command], variables, source);
  let [pid, kilobytes] = [0, 0];
  child.stdout.once("data", (data) => {
    pid = Number.parseInt(data, 10);
  });
  const sampler = setInterval(() => {
    try {
      kilobytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? kilobytes);
    } catch {
      // It has not begun, or has ended.
    }
  }, SAMPLE_MS);
  const lines = (await child).stderr.split("\n");
  const [lastLine, , times] = lines.slice(-3);
  clearInterval(sampler);
  const parts = Array.from(
    times.matchAll(/(\d+)m([\d.]+)s/g),
    ([, minutes, seconds]) => 60 * Number(minutes) + Number(seconds),
  );
  return {
    cpuSeconds: parts[0] + parts[1],
    seconds: (performance.now() - began) / 1000,
    megabytes: kilobytes / 1024,
    lastLine,
    lockFindings: lines.filter((line) => line.includes(" SPARSE:CONTEXT: ")),
  };
}

/** For the first call to a server, which does nearly all its work. */
async function withServersShare(cost: Cost, variables: Variables): Promise<Cost> {
  const { stdout } = await bench.start([RUNCHECKS, "server", "status"], variables);
  const read = (name: string): string => readFileSync(`/proc/${/pid (\d+)/.exec(stdout)?.[1]}/${name}`, "utf8");
  // Its own user and system time, and its children's, in hundredths of a second.
  const ticks = read("stat").split(") ")[1].split(" ").slice(11, 15).map(Number);
  return {
    ...cost,
    cpuSeconds: ticks.reduce((sum, each) => sum + each / 100, cost.cpuSeconds),
    megabytes: Number(/VmHWM:\s*(\d+)/.exec(read("status"))?.[1]) / 1024,
  };
}

async function timeEdits(name: string, variables: Variables): Promise<void> {
  const path = join(source, values.edit);
  const times: string[] = [];
  for (let count = 0; count < EDITS; count++) {
    const text = readFileSync(path);
    // The copy shares its files with the original.
    rmSync(path);
    writeFileSync(path, Buffer.concat([Buffer.from(`/* ${count} */\n`), text]));
    times.push((await costOf(["index"], variables)).seconds.toFixed(1));
  }
  console.log(`after an edit, ${name}: ${times.join(", ")} s`);
}

function show(name: string, { cpuSeconds, seconds, megabytes, lastLine }: Cost): void {
  console.log(
    `${name}: ${cpuSeconds.toFixed(1)} s of CPU, ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB (${lastLine})`,
  );
}

await copyKernel();
const plain = await costOf(DRIVER_OPTIONS, bench.emptyCache());
show("plain run", plain);
const cache = bench.emptyCache();
const whole = await withServersShare(await costOf(["index"], cache), cache);
show("index", whole);
console.log(`the index takes ${(whole.cpuSeconds / plain.cpuSeconds).toFixed(2)} times the CPU time of the plain run`);
await timeEdits("with the server", cache);
bench.stopServer(cache);
const alone = { ...cache, RUNCHECKS_SERVER: "0" };
// Another environment may mean other commands, so this asks make again.
await costOf(["index"], alone);
await timeEdits("without the server", alone);
const informed = await costOf(DRIVER_OPTIONS, cache);
show("run with the index", informed);
console.log(informed.lockFindings.join("\n"));
console.log(`${plain.lockFindings.length} lock findings without the index, ${informed.lockFindings.length} with it`);
