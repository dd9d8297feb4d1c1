import { existsSync, readdirSync, readFileSync, statSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import type { Checker, Job, Outcome, RunContext } from "../../checkers/checker.ts";
import { captureIo, contextOf } from "../base/io.ts";
import { type Scratch, scratchTree } from "../testing/scratch.ts";
import type { Task } from "../workspace/plan.ts";
import { type Batch, planBatches } from "./batches.ts";
import { type RunOptions, runJobs } from "./run-jobs.ts";
import { withStatistics } from "./statistics.ts";

type Settings = Partial<RunOptions & RunContext>;
type Work = (job: Job, context: RunContext) => Promise<Outcome> | Outcome;

function checkerOf(work: Work, settings: Partial<Checker> = {}): Checker {
  return {
    name: "fake",
    needsCompileCommand: false,
    inProcess: false,
    batchSize: 1,
    locate: async () => ({ available: true, identity: [] }),
    types: async () => [],
    check: (jobs, context) => Promise.all(jobs.map((job) => work(job, context))),
    ...settings,
  };
}

function tasksOf(checker: Checker, root: string, names: readonly string[], flags: string[] = []): Task[] {
  const tree = { root, kernel: undefined };
  return names.map((name) => {
    const unit = { file: join(root, name), directory: root, flags };
    return {
      checker,
      job: { checker: checker.name, unit, tree, arguments: [], passesCompilerFlags: false, lineLength: undefined },
    };
  });
}

function optionsFor(tree: Scratch, { parallelism = 2, reuse = true, ...settings }: Settings = {}): RunOptions {
  const io = captureIo({ cwd: tree.root, environment: tree.environment });
  return { io, context: contextOf(io, { parallelism, reuse }), ...settings };
}

async function outcomesOf(tasks: readonly Task[], options: RunOptions): Promise<Outcome[]> {
  const outcomes = [];
  for await (const { outcome } of runJobs(tasks, options)) outcomes.push(outcome);
  return outcomes;
}

describe("running", () => {
  test("results keep their order, and no more than -j tasks run at once", async () => {
    const tree = scratchTree();
    let running = 0;
    let most = 0;
    const checker = checkerOf(async ({ unit }) => {
      most = Math.max(most, ++running);
      await sleep(Number(basename(unit.file)));
      running--;
      return { findings: [], remarks: [basename(unit.file)] };
    });
    const names = ["40", "1", "20", "2", "3", "4"];
    const outcomes = await outcomesOf(tasksOf(checker, tree.root, names), optionsFor(tree, { parallelism: 3 }));
    expect(outcomes.flatMap(({ remarks }) => remarks)).toEqual(names);
    expect(most).toBe(3);
  });

  test("leaving the loop ends what runs and starts nothing more", async () => {
    const tree = scratchTree();
    const events: string[] = [];
    const checker = checkerOf(async ({ unit }, { signal }) => {
      const name = basename(unit.file);
      if (name !== "a") await sleep(60_000, null, { signal }).catch(() => events.push(`ended ${name}`));
      return { findings: [] };
    });
    for await (const _ of runJobs(tasksOf(checker, tree.root, [..."abcde"]), optionsFor(tree))) break;
    expect(events).toContain("ended b");
    expect(events).not.toContain("ended d");
  });

  test("a checker that throws fails its own task only", async () => {
    const tree = scratchTree();
    const checker = checkerOf(({ unit }) => {
      if (unit.file.endsWith("a")) throw new Error("broken");
      return { findings: [] };
    });
    const outcomes = await outcomesOf(tasksOf(checker, tree.root, ["a", "b"]), optionsFor(tree));
    expect(outcomes.map(({ failure }) => failure)).toEqual(["internal error: broken", undefined]);
  });

  test("--stats shows hit rates and times", async () => {
    const tree = scratchTree({ a: "" });
    const checker = checkerOf((_job, { count }) => {
      for (const [name, amount] of Object.entries({ headerHits: 3, headerMisses: 1, parseMs: 1500 }))
        count?.(name, amount);
      return { findings: [] };
    });
    const io = captureIo({ cwd: tree.root, environment: tree.environment });
    await withStatistics(true, io, (counting) =>
      outcomesOf(tasksOf(checker, tree.root, ["a"]), optionsFor(tree, { io: counting })),
    );
    expect(io.captured.stderr).toMatch(/header hits +75\.0% \(3 of 4\)\n[\s\S]*parse time +1\.50 s\n/);
  });

  test("a terminal gets a progress bar, which is removed at the end", async () => {
    const tree = scratchTree();
    const lines: string[] = [];
    const checker = checkerOf(async ({ unit }) => {
      while (unit.file.endsWith("b") && lines.length === 0) await sleep(10);
      return { findings: [] };
    });
    const { io } = optionsFor(tree);
    const terminal = { ...io, stderr: { ...io.stderr, isTerminal: true }, showStatus: (line) => lines.push(line) };
    await outcomesOf(tasksOf(checker, tree.root, ["a", "b"]), optionsFor(tree, { io: terminal, progress: true }));
    expect(lines).toEqual([expect.stringMatching(/^\[#{12}\.{12}\] 1\/2, about \d+ s left$/), ""]);
  });
});

describe("batches", () => {
  const names = (batches: Batch<Task>[]) =>
    batches.map(({ tasks }) => tasks.map(({ job }) => basename(job.unit.file)).join(""));
  const idle: Work = () => ({ findings: [] });

  test("a tool gets as few as it can take, and more where that keeps the workers busy", () => {
    const tasks = tasksOf(checkerOf(idle, { batchSize: 5 }), "/t", [..."abcdef"]);
    expect(names(planBatches(tasks, 1))).toEqual(["abcde", "f"]);
    expect(names(planBatches(tasks, 2))).toEqual(["ab", "cd", "e", "f"]);
  });

  test("a tool that spreads its work gets every worker for each", () => {
    const tasks = tasksOf(checkerOf(idle, { batchSize: 5, usesAllWorkers: true }), "/t", [..."abcdef"]);
    expect(names(planBatches(tasks, 3))).toEqual(["abc", "def"]);
    expect(planBatches(tasks, 3).map(({ width }) => width)).toEqual([3, 3]);
  });

  test("the engine's keep to one folder and shrink toward the end", () => {
    const files = ["x/a", "x/b", ...[..."cdefghij"].map((name) => `y/${name}`)];
    const tasks = tasksOf(checkerOf(idle, { inProcess: true }), "/t", files);
    expect(names(planBatches(tasks, 1))).toEqual(["ab", "cdef", "gh", "i", "j"]);
  });
});

describe("the result cache", () => {
  /** A checker whose result is the text of the first of its headers that exists. */
  function cachedTree(extra: Work = () => ({ findings: [] })) {
    const tree = scratchTree({ "a.c": "", "far/h": "one", "near/other": "", tool: "1" });
    const path = (name: string) => join(tree.root, name);
    let calls = 0;
    const checker = checkerOf(
      async (job, context) => {
        calls++;
        const [read, missing] = existsSync(path("near/h")) ? ["near/h", []] : ["far/h", [path("near/h")]];
        const remarks = [readFileSync(path(read), "utf8")];
        return { remarks, inputs: { read: [path(read)], missing }, ...(await extra(job, context)) };
      },
      { locate: async () => ({ available: true, identity: [path("tool")] }) },
    );
    /** The result, and whether it was computed. */
    const run = async (settings: Settings = {}, flags: string[] = []) => {
      // A file is trusted only once the file system's clock has moved on.
      await sleep(20);
      const before = calls;
      const [{ remarks }] = await outcomesOf(tasksOf(checker, tree.root, ["a.c"], flags), optionsFor(tree, settings));
      return `${remarks} ${calls > before ? "computed" : "cached"}`;
    };
    return { tree, path, run, store: `${tree.environment.RUNCHECKS_CACHE_DIR}/cache-v1` };
  }

  test("holds until the file, the flags or the tool change", async () => {
    const { tree, run } = cachedTree();
    expect([await run(), await run()]).toEqual(["one computed", "one cached"]);
    expect(await run({ reuse: false })).toBe("one computed");
    expect(await run({}, ["-DX"])).toBe("one computed");
    for (const name of ["a.c", "tool"]) {
      tree.write({ [name]: "2" });
      expect([await run(), await run()]).toEqual(["one computed", "one cached"]);
    }
  });

  test("notices an edit that keeps the size and the modification time", async () => {
    const { tree, path, run } = cachedTree();
    utimesSync(path("far/h"), 1000, 1000);
    await run();
    tree.write({ "far/h": "two" });
    utimesSync(path("far/h"), 1000, 1000);
    expect(await run()).toBe("two computed");
  });

  test("notices a header that shadows another, also through a link that comes alive", async () => {
    const { tree, path, run } = cachedTree();
    symlinkSync(path("target"), path("near/h"));
    expect([await run(), await run(), await run()]).toEqual(["one computed", "one cached", "one cached"]);
    tree.write({ target: "new" });
    expect(await run()).toBe("new computed");
  });

  test("keeps nothing that was computed while a header changed", async () => {
    let edits = 1;
    const { tree, run } = cachedTree(() => {
      if (edits-- > 0) tree.write({ "far/h": "two" });
      return { findings: [] };
    });
    expect([await run(), await run()]).toEqual(["one computed", "two computed"]);
  });

  test.each([{ failure: "crashed" }, { inputs: undefined }])("keeps no outcome with %o", async (flaw) => {
    const { run } = cachedTree(() => ({ findings: [], ...flaw }));
    expect([await run(), await run()]).toEqual(["one computed", "one computed"]);
  });

  test("takes a damaged entry for a miss, and mends it", async () => {
    const { run, store } = cachedTree();
    await run();
    const entry = join(store, "results", readdirSync(join(store, "results"))[0]);
    writeFileSync(entry, readFileSync(entry, "utf8").replace("one", "owe"));
    expect([await run(), await run()]).toEqual(["one computed", "one cached"]);
  });

  test("stays within its size", async () => {
    const names = Array.from({ length: 100 }, (_, index) => `${index}.c`);
    const tree = scratchTree(Object.fromEntries(names.map((name) => [name, ""])));
    const io = captureIo({ cwd: tree.root, environment: { ...tree.environment, RUNCHECKS_CACHE_SIZE: "100K" } });
    const checker = checkerOf(() => ({ findings: [], remarks: ["x".repeat(3000)], inputs: { read: [], missing: [] } }));
    await sleep(20);
    await outcomesOf(tasksOf(checker, tree.root, names), optionsFor(tree, { io }));
    const shelf = `${tree.environment.RUNCHECKS_CACHE_DIR}/cache-v1/results`;
    const bytes = readdirSync(shelf).reduce((sum, name) => sum + statSync(join(shelf, name)).size, 0);
    expect(bytes).toBeGreaterThan(50_000);
    expect(bytes).toBeLessThan(100 * 1024);
  });

  test("is counted by `cache stats` and emptied by `cache clean`", async () => {
    const { tree, run } = cachedTree();
    await run();
    expect((await tree.run("cache", "stats")).stdout).toContain("results: 1\n");
    expect((await tree.run("cache", "clean")).stdout).toContain("removed 1 result,");
    expect(await run()).toBe("one computed");
  });
});
