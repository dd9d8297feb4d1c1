import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findingsIn } from "../../../src/testing/lint.ts";
import { type Files, scratchTree } from "../../../src/testing/scratch.ts";

const CONFIG = "run sparse\nchecker sparse\naddflags -Wsparse-all\n";
const KERNEL = { "scripts/Kbuild.include": "" };
const REPOSITORY = { ".git/HEAD": "" };

const MACROS = `#define __rcu __attribute__((noderef, address_space(__rcu)))
typedef unsigned __attribute__((bitwise)) le32;
#define CLEAR(p) ((p) = 0)
#define SET(p, value) ((p) = (value))
#define SIZE(x) sizeof(x)
#define LOCAL(x) ({ int local_ ## 1 = (x); local_1; })
#define PLAIN(p) ((int *)(p))
#define NUMBER(x) ((unsigned)(x))
#define SHIFTED(x) ((x) << 40)
#define IS_SIGNED(type) ((type)(-1) < (__attribute__((force)) type)1)
#define SWITCHED(x, value) switch (sizeof(x)) { case 1: x = (char)(value); break; default: x = (short)(value); }
#define BRANCHED(x, value) if (sizeof(x) == 1) x = (char)(value); else x = (short)(value)
`;

/** One statement on each line, from line 4 on. */
function source(...statements: string[]): string {
  const start = "static void f(int *p, _Bool b, int __rcu *shared, le32 little)\n{";
  return `#include <macros.h>\n${start}\n${statements.join(";\n")};\n}\n`;
}

/** What is shown, after making sure that neither reuse nor tracing makes a difference. */
async function shown(files: Files, ...args: string[]): Promise<string[]> {
  const tree = scratchTree(files);
  const findings = findingsIn((await tree.run("-j1", ...args)).stderr);
  for (const option of ["--no-cache", "-v"])
    expect(findingsIn((await tree.run("-j1", option, ...args)).stderr)).toEqual(findings);
  return findings;
}

const DRIVER = { ...REPOSITORY, "include/macros.h": MACROS, "driver/runchecks.cfg": CONFIG };
const PEDANTIC = source("CLEAR(p)", "*p = SIZE(b)", "*p = LOCAL(LOCAL(*p))");

test("what a foreign macro spells is hidden, counted, and shown on request", async () => {
  const tree = scratchTree({ ...DRIVER, "driver/a.c": PEDANTIC });
  const { status, stderr } = await tree.run("driver", "-Iinclude");
  expect([status, findingsIn(stderr)]).toEqual([0, []]);
  expect(stderr).toMatch(/3 hidden/);
  expect(findingsIn((await tree.run("--headers=all", "driver", "-Iinclude")).stderr).sort()).toEqual([
    "driver/a.c:4 NON_POINTER_NULL",
    "driver/a.c:5 SIZEOF_BOOL",
    "driver/a.c:6 SHADOW",
  ]);
});

test.each([
  ["SET(p, 0)", "NON_POINTER_NULL"],
  ["SET(*p, sizeof(b))", "SIZEOF_BOOL"],
  ["SET(p, shared)", "ADDRESS_SPACE"],
  ["p = PLAIN(shared)", "CAST_FROM_AS"],
  ["*p = NUMBER(little)", "BITWISE"],
])("the caller's fault in %s is shown, also in a system header's macro", async (statement, type) => {
  const files = { ...DRIVER, "driver/a.c": source(statement) };
  expect(await shown(files, "driver", "-Iinclude")).toEqual([`driver/a.c:4 ${type}`]);
  expect(await shown(files, "driver", "-isystem", "include")).toEqual([`driver/a.c:4 ${type}`]);
});

test.each([
  ["*p = IS_SIGNED(le32)", []],
  ["SET(little, (le32)1)", ["BITWISE"]],
  ["SWITCHED(*p, 0x1234)", []],
  ["BRANCHED(*p, 0x1234)", []],
  ["SWITCHED(b, 0x1234)", ["CAST_TRUNC"]],
  ["SWITCHED(*p, 0x123456)", ["CAST_TRUNC"]],
  ["BRANCHED(b, 0x1234)", ["CAST_TRUNC"]],
  ["if (0) *p = (char)0x1234", ["CAST_TRUNC"]],
])("a macro answers for its probes and for the branches that it does not take: %s", async (statement, types) => {
  const findings = await shown({ ...DRIVER, "driver/a.c": source(statement) }, "driver", "-Iinclude");
  expect(findings).toEqual(types.map((type) => `driver/a.c:4 ${type}`));
});

test("a system header answers for more than pedantry, even inside the config's folder", async () => {
  const files = {
    "runchecks.cfg": CONFIG,
    "include/macros.h": '#include "beside.h"\nint undeclared;\n',
    "include/beside.h": MACROS,
    "a.c": source("*p = SHIFTED(*p)", "CLEAR(p)"),
  };
  expect(await shown(files, "a.c", "-Iinclude")).toHaveLength(3);
  expect(await shown(files, "a.c", "-isystem", "include")).toEqual([]);
});

test("-Wsparse-error brings no hidden warning back, and errors are shown wherever they are spelt", async () => {
  const files = { ...DRIVER, "include/macros.h": `${MACROS}int undeclared;\n#define BROKEN nothing\n` };
  const strictly = (text: string, flag: string) =>
    shown({ ...files, "driver/a.c": text }, "driver", flag, "include", "--to-sparse:-Wsparse-error");
  for (const flag of ["-I", "-isystem"]) {
    expect(await strictly(PEDANTIC, flag)).toEqual([]);
    expect(await strictly(source("BROKEN"), flag)).toEqual(["driver/a.c:4 UNDEFINED"]);
  }
});

test.each([
  ["a/b/c/d/e", "a/b/c/d/e/include", true],
  ["a/b/c/d/e", "a/b/c/d", false],
  ["a/b/c/d", "a/b/c/d/other", true],
  ["a/b/c/d", "a/b/c", false],
  ["a/b/c", "a/b/c", true],
  ["a/b/c", "a/include", false],
  ["a", "a/include", true],
  ["a", "include", false],
  [".", "include", true],
])("with the config in %s, a macro of %s is the file's own: %s", async (config, headers, isOwn) => {
  const files = { ...REPOSITORY, [`${config}/runchecks.cfg`]: CONFIG, [`${headers}/macros.h`]: MACROS };
  const findings = await shown({ ...files, "a/b/c/d/e/a.c": source("CLEAR(p)") }, "a/b/c/d/e/a.c", `-I${headers}`);
  expect(findings).toHaveLength(isOwn ? 1 : 0);
});

test("one header is near to one file and far from the next", async () => {
  const text = source("CLEAR(p)");
  const files = { ...REPOSITORY, "b/macros.h": MACROS, "a/x.c": text, "b/x.c": text, "c/x.c": text };
  expect(await shown(files, "-f", "--run", "sparse", ".", "-Ib")).toEqual(["b/x.c:4 NON_POINTER_NULL"]);
});

test.each([
  ["include/linux", 0],
  ["arch/x86/include", 0],
  ["build/include/generated", 0],
  ["drivers/include", 3],
])("under a config at a kernel's root, the macros of %s give %i findings", async (headers, count) => {
  const files = { ...KERNEL, "runchecks.cfg": CONFIG, [`${headers}/macros.h`]: MACROS, "drivers/net/a.c": PEDANTIC };
  expect(await shown(files, "drivers/net/a.c", "--", `-I${headers}`)).toHaveLength(count);
});

test("a header is judged by where it is, not by the link that leads to it", async () => {
  const tree = scratchTree({ ...DRIVER, "driver/a.c": source("CLEAR(p)") });
  symlinkSync("../include", join(tree.root, "driver/link"));
  expect((await tree.run("driver", "-Idriver/link")).status).toBe(0);
});

test.each([
  ["static int *n = 0;", "NON_POINTER_NULL"],
  ["int n;", "DECL"],
  ["static int n ## _f(le32 x) { return NUMBER(x); }", "BITWISE"],
])("the file's own X-macro %s is its own in a foreign list", async (body, type) => {
  const text = `#include <macros.h>\n#define X(n) ${body}\n#include <list.def>\n`;
  const files = { ...DRIVER, "include/list.def": "X(entry)\n", "driver/a.c": text };
  expect(await shown(files, "driver", "-Iinclude")).toEqual([`include/list.def:1 ${type}`]);
});
