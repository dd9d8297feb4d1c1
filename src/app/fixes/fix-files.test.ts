import { execFileSync } from "node:child_process";
import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commitAll } from "../../testing/git.ts";
import { miniatureKernel } from "../../testing/kernel-tools.ts";
import { describeWith } from "../../testing/real-tools.ts";
import { scratchTree, untilCacheable } from "../../testing/scratch.ts";

const NULL = "#define NULL ((void *)0)\n";
const treeWith = (files) => scratchTree({ ".git/x": "", "runchecks.cfg": "run sparse\n", ...files });
const read = (tree, name = "a.c") => readFileSync(join(tree.root, name), "utf8");

const FAULTY = `${NULL}static int *f() { return 0; }\nint *g(void) { return f(); }\n`;
const SAFELY = `${NULL}static int *f(void) { return NULL; }\nint *g(void) { return f(); }\n`;

test("--fix makes the safe fixes and reports the rest, which --unsafe-fixes makes", async () => {
  const tree = treeWith({ "a.c": FAULTY });
  const plain = await tree.run("--summary", "a.c");
  expect(plain.stderr).toContain(
    "3 findings shown, 0 suppressed; no index; 2 fixable with --fix, 1 more with --unsafe-fixes\n",
  );
  expect(plain.stdout).toContain("2 fixable with --fix");

  const safe = await tree.run("--fix", "a.c");
  expect([safe.status, read(tree)]).toEqual([1, SAFELY]);
  expect(safe.stderr).toMatch(/^runchecks: fixed 2 findings in 1 file\na.c:3:5: SPARSE:DECL.*\n.*1 finding shown/);

  expect((await tree.run("--fix", "--unsafe-fixes", "a.c")).status).toBe(0);
  expect(read(tree)).toBe(SAFELY.replace("\nint", "\nstatic int"));
});

test("--diff changes nothing, and git makes of it what --fix would", async () => {
  const tree = treeWith({ "sub/a b.c": FAULTY });
  const { status, stdout } = await tree.runWith({ cwd: "sub" }, "--diff", "--fix", ".");
  expect([status, read(tree, "sub/a b.c")]).toEqual([1, FAULTY]);
  execFileSync("git", ["apply"], { cwd: tree.root, input: stdout });
  expect(read(tree, "sub/a b.c")).toBe(SAFELY);
  expect((await tree.run("--diff", "--format=json", ".")).stderr).toContain("--diff needs standard output");
});

const utf16 = (text) => Buffer.from(text, "utf16le");
test.each([
  ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
  ["mixed line ends and none at the end", (text) => Buffer.from(text.replace("\n", "\r\n").trimEnd())],
  ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
  ["UTF-8 with a stray byte", (text) => Buffer.concat([Buffer.from(text), Buffer.from("/* \xff */\n", "latin1")])],
  ["UTF-16", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16, big-endian and unmarked", (text) => utf16(text).swap16()],
])("a file with %s stays so", async (_name, save) => {
  const text = `${NULL}\t/* Åé */\tstatic int *p = 0;\n`;
  const tree = treeWith({ "a.c": save(text) });
  expect((await tree.run("--fix", "a.c")).status).toBe(0);
  expect(readFileSync(join(tree.root, "a.c"))).toEqual(save(text.replace("0;", "NULL;")));
});

test("a mode and a link are kept, and a file with two names is fixed once", async () => {
  const tree = treeWith({ "a.c": FAULTY });
  chmodSync(join(tree.root, "a.c"), 0o777);
  symlinkSync("a.c", join(tree.root, "b.c"));
  await tree.run("--fix", ".");
  expect([read(tree), statSync(join(tree.root, "a.c")).mode & 0o777]).toEqual([SAFELY, 0o777]);
  expect(lstatSync(join(tree.root, "b.c")).isSymbolicLink()).toBe(true);
});

test("suppressed findings stay, also one of the baseline whose line another fix changes", async () => {
  const ignored = "static int *q = 0; /* runchecks-ignore SPARSE:NON_POINTER_NULL: why */\n";
  const known = "static int *f() { return 0; }\n";
  const config = "run sparse\nchecker sparse\nexcept NON_POINTER_NULL b.c\n";
  const tree = treeWith({ "a.c": NULL + ignored + known, "b.c": `${NULL}static int *p = 0;\n` });
  tree.write({ "runchecks.cfg": `${config}pervasive NON_ANSI\n` });
  await tree.run("baseline", ".");
  tree.write({ "runchecks.cfg": config });
  await tree.run("--fix", ".");
  expect(read(tree)).toBe(NULL + ignored + known.replace("()", "(void)"));
  expect(read(tree, "b.c")).toContain("p = 0");
});

test("an own header is fixed once, and a foreign one is not", async () => {
  const [own, foreign] = ["own", "foreign"].map((name) => `static inline int *${name}(void) { return 0; }\n`);
  const source = `${NULL}#include "own.h"\n#include "../foreign.h"\nstatic int f(void) { return own() == foreign(); }\n`;
  const files = { "d/a.c": source, "d/b.c": source, "d/own.h": own, "foreign.h": foreign };
  const tree = scratchTree({ ".git/x": "", "d/runchecks.cfg": "run sparse\n", ...files });
  expect((await tree.run("--fix", "d")).stderr).toContain("fixed 1 finding in 1 file");
  expect([read(tree, "d/own.h"), read(tree, "foreign.h")]).toEqual([own.replace("0", "NULL"), foreign]);
});

test("a fix that brings an error is undone, and the others are kept", async () => {
  const text = (mended) =>
    `${NULL}static int *a = ${mended};\nextern int b = 1;\nstatic int *c = ${mended};\nstatic int *d = ${mended};\n`;
  const picky = '#!/bin/sh\ngrep -Hn "c = NULL" "$1" | sed "s/static.*/ error: not this one/"\n';
  const config = "run sparse picky\nchecker picky ./picky\n";
  const tree = treeWith({ "a.c": text("0"), "b.c": FAULTY, picky, "runchecks.cfg": config });
  const { status, stderr } = await tree.run("--fix", ".");
  expect([status, read(tree), read(tree, "b.c")]).toEqual([1, text("NULL").replace("c = NULL", "c = 0"), SAFELY]);
  expect(stderr).toMatch(/a.c:4: warning: the fix for SPARSE:NON_POINTER_NULL was undone, .*not this one/);
});

test.each([".", "a.c"])("a header's fix is undone if it breaks another file that includes it: %s", async (path) => {
  const header = "static inline int *none(void) { return 0; }\n";
  const source = '#include "h.h"\nstatic int *f(void) { return none(); }\n';
  const tree = treeWith({ "a.c": NULL + source, "b.c": source, "h.h": header });
  expect((await tree.run("--fix", path)).stderr).toContain("undefined identifier 'NULL'");
  expect(read(tree, "h.h")).toBe(header);
});

test("a file that is checked only for a header's sake is neither fixed nor reported", async () => {
  const source = `${NULL}#include "h.h"\nstatic int *f(int n) { return n ? none() : 0; }\n`;
  const tree = treeWith({ "a.c": source, "b.c": source, "h.h": "static inline int *none(void) { return 0; }\n" });
  expect(await tree.run("--fix", "a.c")).toMatchObject({ status: 0, stderr: expect.stringContaining("in 2 files") });
  expect([read(tree, "h.h"), read(tree, "b.c")]).toEqual([expect.stringContaining("NULL"), source]);
});

test("a file that someone changes meanwhile is left to them", async () => {
  const meddler = '#!/bin/sh\ngrep -q theirs "$ROOT/a.c" || echo "/* theirs */" >>"$ROOT/a.c"\n';
  const tree = treeWith({ "a.c": FAULTY, meddler, "runchecks.cfg": "run sparse x\nchecker x ./meddler\n" });
  const { status, stderr } = await tree.runWith({ environment: { ROOT: tree.root } }, "--fix", "-j1", "a.c");
  expect([status, read(tree)]).toEqual([2, `${FAULTY}/* theirs */\n`]);
  expect(stderr).toContain("a.c changed while it was being checked");
});

test.each(["--fix", "--diff"])("a lone program of the tree's own gets %s, once", async (option) => {
  const tool = '#!/bin/sh\necho "$1" >>"$(dirname "$0")/log"\n';
  const tree = treeWith({ "a.c": FAULTY, tool, "runchecks.cfg": "run x\nchecker x ./tool\n" });
  await tree.run(option, "a.c");
  expect(read(tree, "log")).toBe(`${option}\n`);
});

test("an index makes static safe for what no other file names", async () => {
  const defined = (...names) => names.map((name) => `int ${name}(void) { return 0; }\n`).join("");
  const user = "int shared(void);\nint main(void) { return shared(); }\n";
  const tree = treeWith({ "a.c": defined("alone", "shared", "entry"), "b.c": user, "start.S": "call entry\n" });
  await untilCacheable();
  await tree.run("index");
  expect((await tree.run("--no-index", "a.c")).stderr).toContain("3 fixable with --fix --unsafe-fixes");
  await tree.run("--fix", "a.c");
  expect(read(tree)).toBe(`static ${defined("alone", "shared", "entry")}`);
});

test("SARIF carries the fixes, also after a merge", async () => {
  const tree = treeWith({ "a.c": `${NULL}\tstatic int *p /* 😀 */ = 0;\n` });
  await tree.run("--format=json:report.json", "a.c");
  const { stdout } = await tree.run("merge", "--format=sarif", "report.json");
  expect(JSON.parse(stdout).runs[0].results[0].fixes).toEqual([
    {
      description: { text: "Use NULL" },
      artifactChanges: [
        {
          artifactLocation: { uri: "a.c", uriBaseId: "%SRCROOT%" },
          replacements: [
            {
              deletedRegion: { startLine: 2, startColumn: 27, endLine: 2, endColumn: 28 },
              insertedContent: { text: "NULL" },
            },
          ],
        },
      ],
      properties: { safe: true },
    },
  ]);
});

describeWith(["kernel", "perl"], "with checkpatch", () => {
  const source = (...lines) => ["// SPDX-License-Identifier: GPL-2.0", NULL, ...lines, ""].join("\n");
  const fix = (tree, ...words) => tree.run("--run:sparse,checkpatch", "--fix", ...words, "a.c", "--", "-O2");

  test.each(["\n", "\r\n"])("edits that overlap are made in turn, and lines end in %j as before", async (end) => {
    const saved = (text) => text.replaceAll("\n", end);
    const tree = miniatureKernel({
      "a.c": saved(source("static int *f()", "{", "\tint a[]={1,2,3}, *p=0;", "", "\treturn a[0] ? p : 0;", "}")),
    });
    await fix(tree);
    expect(read(tree)).toBe(
      saved(
        source("static int *f(void)", "{", "\tint a[] = {1, 2, 3}, *p = NULL;", "", "\treturn a[0] ? p : NULL;", "}"),
      ),
    );
  });

  test("a fix that changes code is unsafe", async () => {
    const text = (test) => source("static int f(int *p)", "{", `\treturn ${test};`, "}");
    const tree = miniatureKernel({ "a.c": text("p == NULL") });
    expect((await fix(tree)).stderr).toContain("COMPARISON_TO_NULL");
    await fix(tree, "--unsafe-fixes");
    expect(read(tree)).toBe(text("!p"));
  });
});

describeWith(["spatch"], "with Coccinelle", () => {
  const rule = (change) => `virtual report\nvirtual patch\n\n@depends on patch@\n@@\n${change}\n
@r depends on report@\nposition p;\n@@\nold@p()\n
@script:python depends on report@\np << r.p;\n@@\ncoccilib.report.print_report(p[0], "call of old")\n`;
  const IGNORED = "\told(); /* runchecks-ignore COCCICHECK:OLD: why */\n";
  const treeFor = (change, text) =>
    treeWith({ "a.c": text, "runchecks.cfg": "run coccicheck\n", "scripts/coccinelle/old.cocci": rule(change) });

  test("a rule's patch is made for the findings that are shown", async () => {
    const tree = treeFor("- old()\n+ new()", `void f(void)\n{\n\told();\n${IGNORED}}\n`);
    expect((await tree.run("--fix", "a.c")).stderr).toContain("1 fixable with --fix --unsafe-fixes");
    expect((await tree.run("--fix", "--unsafe-fixes", "a.c")).status).toBe(0);
    expect(read(tree)).toBe(`void f(void)\n{\n\tnew();\n${IGNORED}}\n`);
  });

  test("changes that cannot be divided wait until no finding among them is suppressed", async () => {
    const body = (calls) => `{\n\tstart();\n\tother();\n${calls}}\n`;
    const kept = `void g(void)\n${body(`\told();\n${IGNORED}`)}`;
    const tree = treeFor("- start();\n  ...\n- old()\n+ new()", `void f(void)\n${body("\told();\n")}${kept}`);
    await tree.run("--fix", "--unsafe-fixes", "a.c");
    expect(read(tree)).toBe(`void f(void)\n{\n\tother();\n\tnew();\n}\n${kept}`);
  });
});

test("under --since only new findings are fixed, and a build's call fixes its one file", async () => {
  const old = `${NULL}static int *old = 0;\n`;
  const tree = scratchTree({ "runchecks.cfg": "run sparse\n", "a.c": old });
  commitAll(tree);
  tree.write({ "a.c": `${old}static int *young = 0;\n` });
  expect((await tree.run("--fix", "--since", "HEAD", ".")).status).toBe(0);
  expect(read(tree)).toBe(`${old}static int *young = NULL;\n`);
  expect((await tree.run("--fix", "a.c", "--", "-O2")).status).toBe(0);
  expect(read(tree)).not.toContain("= 0");
});
