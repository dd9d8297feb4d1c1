/** How the driver's CPU time and memory grow with a tree. Usage: tsx scripts/benchmark/scale.ts [FILES=3000] */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execaSync } from "execa";
import { RUNCHECKS } from "./workbench.ts";

const FILES_PER_FOLDER = 50;

interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

/** Each file is tiny and has two findings, so that the time is the driver's rather than the engine's. */
function sourceOf(index: number, extra = ""): string {
  return `#include "own.h"\n#include <common.h>\nstatic T a${index} = 0;\nstatic T b${index} = 0;\n${extra}`;
}

function measure(count: number): Map<string, Cost> {
  const top = mkdtempSync(join(tmpdir(), "runchecks-scale-"));
  const cwd = join(top, "tree");
  const env = { RUNCHECKS_CACHE_DIR: join(top, "cache") };
  const write = (name: string, text: string): void => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  };
  const folderOf = (index: number): string => `d${Math.floor(index / FILES_PER_FOLDER)}`;
  const costs = new Map<string, Cost>();
  const run = (name: string, status: number, ...words: string[]): void => {
    const command = ["-f", "%U %S %M", RUNCHECKS, ...words, "-j1", ".", "--", "-Iinclude"];
    const { stderr, exitCode } = execaSync("/usr/bin/time", command, { cwd, env, reject: false });
    if (exitCode !== status) throw new Error(`${name}: ${stderr.slice(-1000)}`);
    const [user, system, kilobytes] = (stderr.split("\n").at(-1) ?? "").split(" ").map(Number);
    costs.set(name, { seconds: user + system, megabytes: kilobytes / 1024 });
  };
  try {
    write("runchecks.cfg", "run sparse\n");
    write("include/common.h", "typedef int *T;\n");
    for (let index = 0; index < count; index++) {
      write(`${folderOf(index)}/f${index}.c`, sourceOf(index));
      if (index % FILES_PER_FOLDER === 0) write(`${folderOf(index)}/own.h`, "");
    }
    const commit =
      "git init -q && git add . && git -c user.name=a -c user.email=a@example.org -c gc.auto=0 commit -qm a";
    execaSync("sh", ["-c", commit], { cwd });
    run("empty cache, with a JSON report", 1, "--format", "json:../report.json");
    for (let index = 0; index < count; index += 10)
      write(`${folderOf(index)}/f${index}.c`, sourceOf(index, "static T c = 0;\n"));
    run("--since, a tenth edited", 1, "--since", "HEAD");
    run("baseline", 0, "baseline");
    run("cached, with --unused", 0, "--unused");
    return costs;
  } finally {
    rmSync(top, { recursive: true, force: true });
  }
}

const usual = Number(process.argv[2] ?? 3000);
const [small, large] = [usual, 10 * usual].map(measure);
const shown = ({ seconds, megabytes }: Cost): string => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
console.log(`| Run | ${usual} files | ${10 * usual} files | Growth of time |\n| --- | --- | --- | --- |`);
for (const [name, cost] of small) {
  const grown = large.get(name) ?? cost;
  console.log(`| ${name} | ${shown(cost)} | ${shown(grown)} | ${(grown.seconds / cost.seconds).toFixed(1)} |`);
}
