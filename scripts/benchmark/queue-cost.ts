/** Measures what the queue adds to a job, with a worker that has every result in its own cache already. */
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { Redis } from "ioredis";
import { freePort } from "../../src/testing/free-port.ts";
import { DRIVER_OPTIONS, RUNCHECKS, Workbench } from "./workbench.ts";

const MS_PER_CLOCK_TICK = 10;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { folder: { type: "string", default: "net" } },
});
if (positionals.length !== 1) throw new Error("usage: queue-cost.ts KERNEL_BUILD [--folder net]");
const bench = new Workbench(positionals[0]);
const units = await bench.unitsIn(values.folder);
const database = bench.writeDatabase(units);
const port = await freePort();
const url = `redis://127.0.0.1:${port}`;

const server = bench.start(
  ["redis-server", "--bind", "127.0.0.1", "--port", `${port}`, "--save", ""],
  {},
  bench.scratch,
);
const redis = new Redis(url).on("error", () => {});
await redis.ping();
const worker = bench.start([RUNCHECKS, "worker", "-j1", "--queue", url, "--kbuild", bench.build], bench.emptyCache());
await once(worker.stderr, "data");

/** The CPU time of a process, or of its children that have ended. */
function cpuMs(pid: number | undefined, whose: "own" | "children"): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").map(Number);
  const [user, system] = whose === "own" ? fields.slice(11, 13) : fields.slice(13, 15);
  return (user + system) * MS_PER_CLOCK_TICK;
}

async function meters(): Promise<Record<string, number>> {
  const info = await redis.info("stats");
  const bytes = [...info.matchAll(/^total_net_(?:in|out)put_bytes:(\d+)/gm)].reduce((sum, match) => sum + +match[1], 0);
  return {
    "ms of the asking process": cpuMs(process.pid, "children"),
    "ms of the worker": cpuMs(worker.pid, "own"),
    "ms of Redis": cpuMs(server.pid, "own"),
    "KB through Redis": bytes / 1024,
  };
}

async function measure(title: string): Promise<void> {
  const before = await meters();
  const words = [RUNCHECKS, ...DRIVER_OPTIONS, "--stats", "--queue", url, "-p", database];
  const { stderr } = await bench.start(words, bench.emptyCache());
  if (!/files? checked/.test(stderr)) throw new Error(`the run did not finish:\n${stderr.slice(-1000)}`);
  const jobs = Number(/queue jobs +(\d+)/.exec(stderr)?.[1] ?? 0);
  console.log(`${title}: ${units.length} files in ${jobs} jobs`);
  for (const remark of stderr.match(/^.*checking here instead$/gm) ?? []) console.log(`  ${remark}`);
  for (const [meter, amount] of Object.entries(await meters())) {
    const used = amount - before[meter];
    const perJob = jobs === 0 ? "" : `${(used / jobs).toFixed(1)} per job, `;
    console.log(`  ${meter}: ${perJob}${(used / units.length).toFixed(2)} per file`);
  }
}

try {
  await measure("Checked by the worker");
  await redis.flushall();
  await measure("From the worker's cache, which leaves the cost of the queue");
  await measure("From the shared cache");
} finally {
  redis.disconnect();
  worker.kill();
  server.kill();
}
