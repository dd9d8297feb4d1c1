import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { findingsIn, LINT } from "../testing/lint.ts";
import { type Files, scratchTree } from "../testing/scratch.ts";
import { OPTIONS } from "../workspace/options.ts";

const treeWith = (files: Files = {}) => scratchTree({ ...LINT, "runchecks.cfg": "", "a.c": "// odd\n", ...files });
const SECOND = { "runchecks.cfg": "checker second ./lint\nrun lint second\n" };
const ECHO = { echo: '#!/bin/sh\nfor file; do :; done\necho "$file:1: $*"\n' };

test("a run prints findings in one format, and counts", async () => {
  const tree = treeWith({ "runchecks.cfg": "checker lint\npervasive UGLY\n", "b.c": "// ugly\n" });
  expect(await tree.run(".")).toEqual({
    status: 1,
    stdout: "",
    stderr:
      "a.c:1:1: LINT:ODD: warning: odd found\n" +
      "runchecks: 2 files checked, 0 skipped, 0 failed; 1 finding shown, 1 suppressed\n",
  });
});

test.each([
  ["// odd", [], 1],
  ["// odd", ["-w"], 0],
  ["// odd", ["-t"], 0],
  ["// strange", ["-w"], 0],
  ["// strange", ["-t"], 1],
  ["", [], 0],
])("a file with '%s' under %j exits %i", async (text, options, status) => {
  expect((await treeWith({ "a.c": text }).run(...options, "a.c")).status).toBe(status);
});

describe("a file with no config", () => {
  const bare = () => scratchTree({ ...LINT, "a.c": "// odd\n" });

  test("is skipped in silence by a build", async () => {
    expect(await bare().run("--arch=x86", "a.c")).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  test("is skipped with a hint for a person", async () => {
    const { status, stderr } = await bare().run("a.c");
    expect(status).toBe(0);
    expect(stderr).toMatch(/-f.*runchecks init.*\n.*0 files checked, 1 skipped/);
  });

  test("is checked under -f", async () => {
    expect(findingsIn((await bare().run("-f", "a.c")).stderr)).toEqual(["a.c:1 ODD"]);
  });

  test("does not hide a person's mistyped option", async () => {
    const { status, stderr } = await scratchTree({ "a.c": "" }).run("--forse", "a.c");
    expect(status).toBe(2);
    expect(stderr).toMatch(/--to-NAME:.*did you mean --force/);
  });
});

test.each([
  [["--arch=x86", "a.c"], 1],
  [["a.c", "--", "-DX"], 1],
  [["-k", "--arch=x86", "a.c"], 2],
  [["-w", "a.c", "--"], 2],
  [["a.c"], 2],
])("%j shows the findings of %i of two checkers", async (args, count) => {
  expect(findingsIn((await treeWith(SECOND).run(...args)).stderr)).toHaveLength(count);
});

test("a checker gets its arguments, and the compiler's flags only after cflags", async () => {
  const config = "checker echo ./echo first\naddflags -a\nrun echo\n";
  const tree = treeWith({ ...ECHO, "runchecks.cfg": config });
  const args = ["--to-echo:x,y", "--own", "a.c", "--", "-DX=$(id)"];
  expect((await tree.run(...args)).stderr).toContain("warning: first -a x y --own a.c\n");
  tree.write({ "runchecks.cfg": `${config}cflags\n` });
  expect((await tree.run(...args)).stderr).toContain("warning: first -a x y --own -DX=$(id) a.c\n");
});

test.each([
  [["--own", "a.c"], "unknown option --own (--to-NAME:--own"],
  [["--own"], "unknown option --own"],
  [["--run:lnt", "a.c"], "unknown checker 'lnt'; did you mean lint?"],
  [["--to-lnt:x", "a.c"], "unknown checker 'lnt'"],
  [["--run:checkpatch", "a.c"], "checkpatch is not available: cannot find"],
  [["b.c"], "b.c: no such file or folder"],
  [["--root", "nowhere", "a.c"], "--root: nowhere is not a folder"],
  [[], "name a file or folder"],
])("%j is a usage error", async (args, message) => {
  const { status, stderr } = await treeWith(SECOND).run("-w", ...args);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

test("a checker that a config names and that is not installed fails the run, while the others do their work", async () => {
  const tree = treeWith({ "runchecks.cfg": "checker gone no-such-program\nrun gone lint\n" });
  const { status, stderr } = await tree.run("a.c");
  expect(stderr).toContain("gone failed on a.c: it is not available: no-such-program is not installed");
  expect(stderr).toContain("LINT:ODD");
  expect(status).toBe(2);
  expect((await tree.run("-w", "a.c", "--", "-DX")).status).toBe(2);
  tree.write({ "runchecks.cfg": "checker gone no-such-program\nrun gone\n" });
  expect((await tree.run("a.c")).status).toBe(2);
});

test("--list shows states and types", async () => {
  const { stdout } = await treeWith().run("--list");
  expect(stdout).toMatch(/^lint: available, enabled\n {2}ODD +odd found\n {2}UGLY/m);
  expect(stdout).toMatch(/^checkpatch: not available \(.*\), disabled/m);
  const proposal = `DECL SHADOW TYPESIGN RETURN_VOID SIZEOF_BOOL CONTEXT MEMCPY_MAX_COUNT CAST_TO_AS ADDRESS_SPACE
    PTR_INHERIT PTR_SUBTRACTION_BLOWS VLA OVERFLOW TAUTOLOGICAL_COMPARE NON_POINTER_NULL BOOL_CAST_RESTRICTED
    FUNCTION_REDECL COND_ADDRESS_ARRAY BITWISE NO_DEREF ARG_TYPE_MOD ARG_TYPE_COMP ARG_AS_COMP CMP_TYPE SPARSE_OFF
    CAST_TRUNC CAST_FROM_AS EXT_LINK_DEF FUNC_ARITH CALL_NO_TYPE FUNC_SUB STRING_CONCAT INARG_DIRECTIVE NONSCALAR_CAST
    PARAM_DESC X_PARAM X_STRUCT FUN_PROTO DOC_FORMAT BAD_LINE AMBIGUOUS BOGUS_STRUCT DUPL_SEC`;
  for (const type of proposal.split(/\s+/)) expect(stdout).toMatch(new RegExp(`^  ${type} `, "m"));
});

test("help lists the options and the configured checkers", async () => {
  const { status, stdout } = await treeWith().run("-h");
  expect(status).toBe(0);
  for (const name of Object.keys(OPTIONS)) expect(stdout).toContain(`--${name} `);
  expect(stdout).toMatch(/lint +available, enabled/);
});

test("-v and -d show commands and leave the findings as they are", async () => {
  const { stderr } = await treeWith().run("-d", "a.c");
  expect(stderr).toMatch(/configs: .*\n.*\nrunchecks: running \S*lint a\.c\n/);
  expect(findingsIn(stderr)).toEqual(["a.c:1 ODD"]);
});

test("under --color, unclassified output is red", async () => {
  const { stderr } = await treeWith({ "a.c": "// strange\n" }).run("--color", "a.c");
  expect(stderr.startsWith("\x1b[31ma.c:1:1: LINT:UNCLASSIFIED")).toBe(true);
});

test.each(["a b.c", "$(touch x).c", 'it\'s "x".c', "-dash.c", "café.c", "a[1].c"])("%s is checked", async (name) => {
  const tree = treeWith({
    [name]: "// ugly\n// odd\n",
    "runchecks.cfg": `checker lint\nexcept ODD ${JSON.stringify(name)}\n`,
  });
  expect(findingsIn((await tree.run("--", name)).stderr)).toEqual([`${name}:1 UGLY`]);
});

test("a file reached through a link has its own folder's rules, and is checked once", async () => {
  const tree = treeWith({ "real/b.c": "// odd\n// ugly\n", "real/runchecks.cfg": "checker lint\nexcept ODD b.c\n" });
  symlinkSync("real", join(tree.root, "link"));
  const { stderr } = await tree.run("link", "real/b.c");
  expect(findingsIn(stderr)).toEqual(["real/b.c:2 UGLY"]);
  expect(stderr).toContain("1 file checked");
});

test.each([
  ["runchecks --kb", "--kbuild"],
  ["runchecks --run : checkp", "checkpatch"],
  ["runchecks basel", "baseline"],
])("bash completes '%s'", async (line, expected) => {
  const tree = treeWith();
  const ask = `COMP_WORDS=(${line}); COMP_CWORD=${line.split(" ").length - 1}; _runchecks; echo "\${COMPREPLY[@]}"`;
  const input = (await tree.run("completion")).stdout + ask;
  expect((await execa("bash", { input, cwd: tree.root })).stdout).toBe(expected);
});

test.each([
  "--arch=arm64 one two",
  "one -nostdinc two",
  "--arch=arm64 one/a.h -O2 two/b.c",
  "--arch=x86 -O2 one two/b.c",
])("%s checks both paths", async (line) => {
  const tree = treeWith({ "one/a.c": "", "one/a.h": "", "two/b.c": "" });
  expect((await tree.run(...line.split(" "))).stderr).toContain("2 files checked");
});

test("a subcommand that hides a folder of its name says so", async () => {
  const { stderr } = await treeWith({ "config/a.c": "" }).run("config");
  expect(stderr).toContain("write ./config to check the folder");
});
