import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RUNCHECKS, RUNCHECKS_SPARSE, start, withServer } from "../testing/built.ts";
import { scratchTree } from "../testing/scratch.ts";

const NAMES = Array.from({ length: 12 }, (_, index) => `f${String(index).padStart(2, "0")}.c`);
const FILES = {
  "runchecks.cfg": "run sparse\n",
  "common.h": "#define NOTHING 0\n",
  ...Object.fromEntries(NAMES.map((name) => [name, '#include "common.h"\nstatic int *p = NOTHING;\n'])),
};

function expectEveryFinding({ exitCode, stderr }: { exitCode?: number; stderr: string }): void {
  expect(stderr.match(/^\S+(?=:2:\d+: SPARSE:\w+: warning: Using plain integer as NULL)/gm)).toEqual(NAMES);
  expect(exitCode).toBe(1);
}

test("a cache folder that cannot be made costs only time", async () => {
  const plain = scratchTree(FILES);
  const tree = withServer(plain, { RUNCHECKS_CACHE_DIR: join(plain.root, "common.h/cache") });
  const result = await start(tree, [RUNCHECKS, "--stats", ...NAMES]);
  expectEveryFinding(result);
  expect(result.stderr).toContain("results were not cached");
});

test("a cache that is full leaves no half-written file", async () => {
  const tree = scratchTree(FILES);
  expectEveryFinding(await start(tree, ["sh", "-c", 'ulimit -f 0; exec "$0" .', RUNCHECKS]));
  const entries = readdirSync(`${tree.environment.RUNCHECKS_CACHE_DIR}`, { recursive: true, withFileTypes: true });
  expect(entries.filter((entry) => entry.isFile())).toEqual([]);
});

test("two runs that fill one cache at once leave it whole", async () => {
  const tree = scratchTree(FILES);
  const runs = await Promise.all([start(tree, [RUNCHECKS, "-j1", "."]), start(tree, [RUNCHECKS, "-j2", "."])]);
  for (const run of runs) expectEveryFinding(run);
  const again = await start(tree, [RUNCHECKS, "--stats", "."]);
  expectEveryFinding(again);
  expect(again.stderr).toMatch(/result cache hits +100\.0% \(12 of 12\)/);
});

test("a file that needs more memory than the limit fails alone, and says why", async () => {
  const huge = `static int a[] = {${"1 + 2,".repeat(400_000)}};\n`;
  const tree = scratchTree({ ...FILES, "f05a.c": huge });
  const environment = { RUNCHECKS_MEMORY: "32M" };
  const { exitCode, stderr } = await start(tree, [RUNCHECKS, "-j1", "."], { environment });
  expect(stderr).toContain("sparse failed on f05a.c: the engine needs more than 32 MB of memory");
  expect(stderr).toContain("12 files checked, 0 skipped, 1 failed; 12 findings shown");
  expect(exitCode).toBe(2);
});

test("the engine has the stack for a 10,000-term expression", async () => {
  const tree = scratchTree({
    "a.c": `static int f(int x) { return x${" + x".repeat(10_000)}; }\nstatic int *p = 0;\n`,
  });
  const { exitCode, stderr } = await start(tree, [RUNCHECKS_SPARSE, "a.c"]);
  expect(stderr).toBe("a.c:2:17: warning: Using plain integer as NULL pointer\n");
  expect(exitCode).toBe(0);
});

test("the engine is stopped at the time limit", async () => {
  const { exitCode, stderr } = await start(scratchTree(FILES), [RUNCHECKS, "--timeout", "0.001", NAMES[0]]);
  expect(stderr).toContain("sparse failed on f00.c: the engine took more than 0.001 s");
  expect(exitCode).toBe(2);
});

test("a bad limit is named", async () => {
  const { status, stderr } = await scratchTree(FILES).runWith({ environment: { RUNCHECKS_CACHE_SIZE: "lots" } }, ".");
  expect(stderr).toContain("RUNCHECKS_CACHE_SIZE must be a size such as 500M or 2G, not 'lots'");
  expect(status).toBe(2);
});

/** In kilobytes. Later versions of Node need twice as much as Node 20. */
function leastAddressSpace(): number {
  let limit = 800_000;
  while (spawnSync("sh", ["-c", `ulimit -c 0; ulimit -v ${limit}; exec node -e 0`]).status !== 0) limit += 100_000;
  return limit;
}

test.each([100_000, 1_200_000])(
  "under ulimit -v with %i to spare a run ends with findings or a reason",
  async (spare) => {
    const limit = leastAddressSpace() + spare;
    const tree = scratchTree({ ...FILES, "f00.c": `static int a[] = {${"1 + 2,".repeat(400_000)}}, *p = 0;\n` });
    const { exitCode, stderr } = await start(tree, [
      "sh",
      "-c",
      `ulimit -c 0; ulimit -v ${limit}; exec "$0" -j1 f00.c`,
      RUNCHECKS,
    ]);
    expect(stderr).toMatch(exitCode === 1 ? /NON_POINTER_NULL/ : /^runchecks: error: .*memory/m);
    expect([1, 2]).toContain(exitCode);
  },
);
