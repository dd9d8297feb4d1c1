import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RUNCHECKS, start } from "../../testing/built.ts";
import { freePort } from "../../testing/free-port.ts";
import { describeWith } from "../../testing/real-tools.ts";
import { type Files, type Scratch, scratchTree } from "../../testing/scratch.ts";

const SOON = { timeout: 20_000, interval: 50 };
const NAMES = Array.from({ length: 20 }, (_, index) => `d${index % 3}/f${index}.c`);
const FILES: Files = {
  ".git/HEAD": "",
  "runchecks.cfg": "run sparse\n",
  "include/common.h": "#warning in the header\n",
  ...Object.fromEntries(NAMES.map((name) => [name, `#include <common.h>\n#warning in ${name}\n`])),
};
const CHECK = ["--headers=all", ".", "--", "-Iinclude"];

/** Starts a program and waits until it has printed `sign`. */
async function startUntil(tree: Scratch, words: string[], sign: string, environment = {}) {
  const child = start(tree, words, { environment });
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (piece) => (log += piece));
  await expect.poll(() => log, SOON).toContain(sign);
  return { kill: () => child.kill("SIGKILL"), log: () => log };
}

async function startRedis() {
  const port = await freePort();
  const words = ["redis-server", "--bind", "127.0.0.1", "--port", `${port}`, "--save", ""];
  return { ...(await startUntil(scratchTree(), words, "Ready to accept")), url: `redis://127.0.0.1:${port}` };
}

/** In a checkout of its own, at another path. */
async function startWorker(url: string, files: Files = FILES) {
  const tree = scratchTree(files);
  return { tree, ...(await startUntil(tree, [RUNCHECKS, "worker", "-v", "-j1", "--queue", url], "is ready")) };
}

async function check(tree: Scratch, args: string[], environment = {}) {
  const { exitCode, stderr } = await start(tree, [RUNCHECKS, ...args], { environment });
  return { status: exitCode, stderr };
}

describeWith(["redis-server"], "--queue", () => {
  test("two workers give the report of a local run, and the shared cache gives it without them", async () => {
    const { url } = await startRedis();
    const workers = await Promise.all([startWorker(url), startWorker(url)]);
    const { status, stderr } = await scratchTree(FILES).run(...CHECK);
    expect(stderr).toContain("21 findings shown");
    expect(await check(scratchTree(FILES), ["--queue", url, ...CHECK])).toEqual({ status, stderr });
    const counts = workers.flatMap(({ log }) => Array.from(log().matchAll(/checked (\d+)/g), (match) => +match[1]));
    expect(counts.reduce((sum, count) => sum + count)).toBe(NAMES.length);

    for (const worker of workers) worker.kill();
    expect(await check(scratchTree(FILES), ["--queue", url, ...CHECK])).toEqual({ status, stderr });
    const edited = scratchTree({ ...FILES, "include/common.h": "" });
    const unanswered = await check(edited, ["--queue", url, ...CHECK], { RUNCHECKS_QUEUE_WAIT: "0.5" });
    expect(unanswered).toEqual({ status: 2, stderr: expect.stringContaining("no worker has answered") });
  });

  test("workers make an index, and are told what a check needs of it", async () => {
    const { url } = await startRedis();
    const declarations = "void spin_lock(int *), spin_unlock(int *), finish(int *l), use(int *l);\n";
    const files = {
      ".git/HEAD": "",
      "runchecks.cfg": "run sparse\n",
      "a.c": `${declarations}void use(int *l) { spin_lock(l); finish(l); finish(l); }\n`,
      "b.c": `${declarations}void finish(int *l) { spin_unlock(l); }\n`,
    };
    const worker = await startWorker(url, files);
    const [local, asking] = [scratchTree(files), scratchTree(files)];
    for (const words of [["index"], ["a.c"]]) {
      const expected = await check(local, words);
      expect(await check(asking, [...words, "--queue", url])).toEqual(expected);
      if (words[0] === "a.c") expect(expected.stderr).toMatch(/^b\.c:2:\d+: +released here/m);
    }
    const counts = () => Array.from(worker.log().matchAll(/checked (\d+)/g), (match) => +match[1]);
    await expect.poll(() => counts().reduce((sum, count) => sum + count), SOON).toBeGreaterThanOrEqual(4);
  });

  test("the job of a worker that is killed goes to another", async () => {
    const { url } = await startRedis();
    const kernelDoc = `#!/bin/sh
cd "$(dirname "$0")/.."
if [ -e hold ] && [ -e begun ]; then echo > held; while [ -e hold ]; do sleep 0.1; done; fi
echo > begun
for file; do case $file in *.c) echo "$file:1: warning: bad line: x" >&2;; esac; done
`;
    const files = {
      ...FILES,
      "runchecks.cfg": "run checkdoc\n",
      "scripts/Kbuild.include": "",
      "scripts/kernel-doc": kernelDoc,
    };
    const { status, stderr } = await scratchTree(files).run(".");
    expect(stderr).toContain("20 findings shown");
    const doomed = await startWorker(url, { ...files, hold: "" });
    const run = check(scratchTree(files), ["--queue", url, "."]);
    await expect.poll(() => existsSync(join(doomed.tree.root, "held")), SOON).toBe(true);
    await startWorker(url, files);
    doomed.kill();
    rmSync(join(doomed.tree.root, "hold"));
    expect(await run).toEqual({ status, stderr });
  });

  test("work on other sources, or outside the checkout, is refused and done locally", async () => {
    const { url } = await startRedis();
    await startWorker(url, { ...FILES, "d0/f0.c": "", "include/common.h": "#warning stale\n" });
    const outside = scratchTree({ "secret.h": "#warning secret\n" });
    const tree = scratchTree(FILES);
    const refusals = {
      "its d0/f0.c differs": ["d0/f0.c", "--", "-Iinclude"],
      "its include/common.h differs": ["d1/f1.c", "--", "-Iinclude"],
      "is outside the worker's checkout": ["d1/f1.c", "--", "-Iinclude", "-include", `${outside.root}/secret.h`],
    };
    for (const [reason, args] of Object.entries(refusals)) {
      const { stderr } = await check(tree, ["--queue", url, ...args]);
      expect(stderr).toContain(`${reason}; checking here instead\n`);
      expect(stderr).toContain((await tree.run("--no-cache", ...args)).stderr);
    }
  });

  test("a config's command is never sent, and a run ends when Redis goes", async () => {
    const redis = await startRedis();
    const tree = scratchTree({
      ...FILES,
      "runchecks.cfg": "checker own ./own\nrun own\n",
      own: "#!/bin/sh\npwd > ran\n",
    });
    expect((await check(tree, ["--queue", redis.url, "d0/f0.c"])).status).toBe(0);
    expect(readFileSync(join(tree.root, "ran"), "utf8")).toBe(`${tree.root}\n`);

    const port = new URL(redis.url).port;
    const run = check(scratchTree(FILES), ["--queue", redis.url, ...CHECK]);
    const runs = async () => (await start(tree, ["redis-cli", "-p", port, "keys", "runchecks:run:*"])).stdout;
    await expect.poll(runs, SOON).toContain("runchecks:run:");
    redis.kill();
    expect(await run).toEqual({ status: 2, stderr: expect.stringContaining("lost the queue in Redis") });
    const absent = await check(scratchTree(FILES), ["--queue", redis.url.replace("//", "//:hush@"), ...CHECK]);
    expect(absent).toEqual({ status: 2, stderr: expect.stringContaining(`cannot reach Redis at 127.0.0.1:${port}`) });
    expect(absent.stderr).not.toContain("hush");
  });
});
