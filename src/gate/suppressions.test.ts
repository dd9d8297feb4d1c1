import { describe, expect, test } from "vitest";
import { type DriverRun, scratchTree } from "../testing/scratch.ts";
import { cFunction, read, shown, wordTree } from "../testing/word-checker.ts";

const IGNORE = "/* runchecks-ignore WORDS:BAD: reason */";

describe("runchecks-ignore", () => {
  test.each<[string, string, number[]]>([
    ["its own line and no other", `bad; ${IGNORE}\nbad;`, [2]],
    ["the line below and no other", `${IGNORE}\nbad;\nbad;`, [3]],
    ["the line below code that has no such finding", `{ ${IGNORE}\nbad;`, []],
    ["the line below a stack of them", `${IGNORE}\n// runchecks-ignore words:ugly\nbad ugly;`, []],
    ["the line below a long comment", "/*\n * runchecks-ignore WORDS:BAD, WORDS:UGLY: why\n */\r\nbad ugly;", []],
    ["no other type", `${IGNORE}\nugly;`, [2]],
    ["nothing from within a string", `puts("${IGNORE}"); bad;`, [1]],
  ])("covers %s", async (_, text, lines) => {
    const run = await wordTree({ "a.c": text }).run("-f", "a.c");
    expect(shown(run).map((finding) => Number(/:(\d+)/.exec(finding)?.[1]))).toEqual(lines);
  });

  test("is off under -n, and warns where it names no type", async () => {
    const tree = wordTree({ "a.c": `bad; ${IGNORE}\n`, "b.c": "bad; /* runchecks-ignore BAD */\n" });
    expect(shown(await tree.run("-n", "a.c"))).toEqual(["a.c:1 BAD"]);
    expect((await tree.run("-f", "b.c")).stderr).toContain("b.c:1: warning: expected 'runchecks-ignore CHECKER:TYPE");
  });
});

describe("--unused", () => {
  const FILES = {
    "d/runchecks.cfg": "checker words\nexcept BAD a.c b.c gone.c\npervasive UGLY\nchecker sparse\npervasive DECL\n",
    "d/a.c": `bad;\n${cFunction("f", IGNORE, "/* runchecks-ignore SPARSE:DECL */")}`,
    "d/b.c": "",
    "d/c.c": `bad; ${IGNORE}\nbad;\n`,
    "d/runchecks.baseline":
      "runchecks-baseline 1\nb.c | WORDS:BAD | | bad word | x\nc.c | WORDS:BAD | | bad word | bad;",
  };
  const unused = ({ stderr }: DriverRun) => stderr.split("\n").filter((line) => line.includes(": unused: "));

  test("lists every kind, and fails only on request", async () => {
    const tree = wordTree(FILES);
    const run = await tree.run("--unused", "d");
    expect(unused(run)).toEqual([
      "d/runchecks.cfg:2: unused: except WORDS:BAD b.c",
      "d/runchecks.cfg:2: unused: except WORDS:BAD gone.c",
      "d/runchecks.cfg:3: unused: pervasive WORDS:UGLY",
      "d/a.c:4: unused: runchecks-ignore WORDS:BAD",
      "d/runchecks.baseline:2: unused: b.c | WORDS:BAD |  | bad word | x",
    ]);
    expect([run.status, (await tree.run("--fail-unused", "d")).status]).toEqual([0, 1]);
  });

  test("does not judge files that were not checked, or on which the checker failed", async () => {
    const tree = wordTree(FILES);
    const gone = "d/runchecks.cfg:2: unused: except WORDS:BAD gone.c";
    expect(unused(await tree.run("--unused", "d/c.c"))).toEqual([gone]);
    tree.write({ "d/a.c": "bad;\n", "d/b.c": "crash" });
    expect(unused(await tree.run("--unused", "d"))).toEqual([gone]);
  });
});

test("a suppression for a check that is off, or for a hidden finding, is neither unused nor pruned", async () => {
  const tree = scratchTree({
    ".git/HEAD": "",
    "include/far.h": "#define BITS(name) static int name = sizeof(_Bool)\n",
    "d/runchecks.cfg": "run sparse\nchecker sparse\naddflags -Wsparse-all\n",
    "d/a.c": '#include "../include/far.h"\nBITS(a);\nBITS(b); /* runchecks-ignore SPARSE:SIZEOF_BOOL: why */\n',
    "d/b.c": "static int f(int x)\n{\n\t{\n\t\tint x = 1;\n\t\treturn x;\n\t}\n}\n",
  });
  await tree.run("baseline", "--headers=all", "d");
  const baseline = read(tree, "d/runchecks.baseline");
  expect(baseline).toMatch(/SIZEOF_BOOL.*\n.*SHADOW/);
  for (const config of ["addflags -Wsparse-all", "pervasive SHADOW\nexcept SIZEOF_BOOL a.c"]) {
    tree.write({ "d/runchecks.cfg": `run sparse\nchecker sparse\n${config}\n` });
    expect(await tree.run("--fail-unused", "d")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(" 0 unused"),
    });
    await tree.run("baseline", "--prune", "d");
    expect(read(tree, "d/runchecks.baseline")).toBe(baseline);
  }
});
