import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isRunning, RUNCHECKS, start } from "../../src/testing/built.ts";
import { type Scratch, scratchTree, untilCacheable } from "../../src/testing/scratch.ts";
import { parseOutput } from "./output.ts";

const treeRunning = (script: string, config = "") =>
  scratchTree({
    tool: `#!/bin/sh\n${script}\n`,
    "runchecks.cfg": `checker tool ./tool\nrun tool\n${config}`,
    "a.c": "",
    "b.c": "",
  });

const SLEEPS = "sleep 60 & echo $! >pid.new; mv pid.new pid; wait";

async function sleeper({ root }: Scratch): Promise<number> {
  await expect.poll(() => existsSync(join(root, "pid")), { timeout: 30_000 }).toBe(true);
  return Number(readFileSync(join(root, "pid"), "utf8"));
}

test("output in the style of compilers", () => {
  const output = `In file included from a.c:1:
a.h: In function 'f':
\x1b[1ma.h:3:4:\x1b[0m fatal error: bad\r
    3 | code
a.h:1:2: note: declared here
/b.c:7: plain
started at 12:30: fine
`;
  const findings = parseOutput(output, { checker: "x", file: "/t/a.c", directory: "/t" });
  expect(findings).toMatchObject([
    {
      file: "/t/a.h",
      line: 3,
      column: 4,
      severity: "error",
      message: "bad",
      continuations: [{ text: "    3 | code" }, { text: "note: declared here", location: { line: 1, column: 2 } }],
    },
    { file: "/b.c", line: 7, severity: "warning", message: "plain" },
    { file: "/t/a.c", line: 0, message: "started at 12:30: fine" },
  ]);
});

describe("a checker that fails is never clean", () => {
  test.each([
    ["kill -SEGV $$", "killed by SIGSEGV"],
    ["echo broken >&2; exit 1", "exited with status 1: broken"],
    ["no-such-program", "exited with status 127"],
    ["yes", "printed more than the limit of 200000 lines"],
    ["cat /dev/zero >&2", "printed more than the limit of 16 MiB"],
  ])("%s", async (script, reason) => {
    const tree = treeRunning(`[ $1 = b.c ] && echo "b.c:1: seen" && exit 1\n${script}`);
    const { status, stderr } = await tree.run("-w", ".");
    expect(stderr).toContain(`error: tool failed on a.c: ${reason}`);
    expect(stderr).toContain("1 file checked, 0 skipped, 1 failed; 1 finding shown");
    expect(status).toBe(2);
  });

  test("what it found before it died is kept", async () => {
    const { status, stderr } = await treeRunning('echo "$1:4: early"; kill -KILL $$').run("a.c");
    expect(stderr).toContain("a.c:4: TOOL:UNCLASSIFIED: warning: early");
    expect(status).toBe(2);
  });

  test("one that hangs is ended with its children", async () => {
    const tree = treeRunning(SLEEPS);
    const { status, stderr } = await tree.run("--timeout", "2", "a.c");
    expect(stderr).toContain("timed out after 2 s");
    expect(status).toBe(2);
    await expect.poll(async () => isRunning(await sleeper(tree))).toBe(false);
  });
});

test("a child that a checker leaves behind does not hold the run up", async () => {
  const tree = treeRunning("sleep 600 & echo $! >pid");
  expect((await tree.run("a.c")).status).toBe(0);
  await expect.poll(async () => isRunning(await sleeper(tree))).toBe(false);
});

test("Ctrl-C gives 130 and leaves no child", async () => {
  const tree = treeRunning(SLEEPS);
  const driver = start(tree, [RUNCHECKS, "a.c"]);
  const pid = await sleeper(tree);
  driver.kill("SIGINT");
  expect((await driver).exitCode).toBe(130);
  await expect.poll(() => isRunning(pid)).toBe(false);
});

test("a closed pipe ends the run quietly, and not as clean", async () => {
  const tree = treeRunning('seq -f "$1:%g: one of many" 20000');
  const { stdout, stderr } = await start(tree, ["bash", "-c", '"$0" . 2>&1 | head -1; echo $PIPESTATUS', RUNCHECKS]);
  expect(stdout).toBe("a.c:1: TOOL:UNCLASSIFIED: warning: one of many\n141\n");
  expect(stderr).toBe("");
});

test("a result is reused until the file, a header or a file among the arguments changes", async () => {
  const tree = treeRunning("echo >>runs", "addflags --rules=rules -Iinclude");
  tree.write({ "a.c": '#include "a.h"\n', "include/a.h": "", rules: "" });
  const runsAfter = async (files: Record<string, string>) => {
    tree.write(files);
    await untilCacheable();
    await tree.run("a.c");
    return readFileSync(join(tree.root, "runs")).length;
  };
  expect(await runsAfter({})).toBe(1);
  expect(await runsAfter({ "b.c": "int b;" })).toBe(1);
  expect(await runsAfter({ "include/a.h": "int a;" })).toBe(2);
  expect(await runsAfter({ "a.h": "" })).toBe(3);
  expect(await runsAfter({ rules: "new" })).toBe(4);
});

test("a result is not reused when a variable that the script names has changed", async () => {
  const tree = treeRunning('echo "$1:1: $WHO"');
  await untilCacheable();
  for (const WHO of ["first", "second"]) {
    expect((await tree.runWith({ environment: { WHO } }, "a.c")).stderr).toContain(`warning: ${WHO}`);
  }
});

const FOR_COMPILERS = '#include "gone.h"\n#ifndef __CHECKER__\n#include "data/words"\n#endif\n';

test.each([
  ["a file that is attached to an option", "cat d*/w*", "addflags -fdata/words", ""],
  ["a file in a folder among its arguments", "cat d*/w*", "addflags data", ""],
  ["a file that the script names", "cat data/words", "", ""],
  ["a header that only a compiler includes", "cat d*/w*", "", FOR_COMPILERS],
])("a result is not reused when %s has changed", async (_, reading, config, source) => {
  const tree = treeRunning(`echo "a.c:1: $(${reading})"`, config);
  tree.write({ "a.c": source });
  for (const words of ["first", "second"]) {
    tree.write({ "data/words": words });
    await untilCacheable();
    expect((await tree.run("a.c")).stderr).toContain(`warning: ${words}`);
  }
});
