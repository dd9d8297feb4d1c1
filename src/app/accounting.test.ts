/** Ways in which a run could pass what it has not checked. */
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RUNCHECKS, start } from "../testing/built.ts";
import { type Scratch, scratchTree } from "../testing/scratch.ts";
import { wordTree } from "../testing/word-checker.ts";

const KERNEL = { "scripts/Kbuild.include": "", "runchecks.cfg": "run sparse\n" };
const FORMATS = ["json", "sarif", "gitlab", "github", "junit", "html"];

async function reportsOf(tree: Scratch, ...args: string[]) {
  const run = await tree.run(...FORMATS.flatMap((name) => ["--format", `${name}:../${name}`]), ...args);
  return { ...run, reports: FORMATS.map((name) => readFileSync(join(tree.root, "..", name), "utf8")) };
}

test("a skipped file is in every report, also after a merge", async () => {
  const tree = scratchTree({ ...KERNEL, "a.c": "" });
  const { status, reports } = await reportsOf(tree, ".");
  expect(status).toBe(0);
  for (const report of reports) expect(report).toContain("it has no compile command");
  expect(JSON.parse(reports[0]).skipped).toMatchObject([{ checker: "sparse", cause: "no command", files: ["a.c"] }]);
  expect((await tree.run("merge", "../json")).stderr).toContain("a.c has no compile command");
});

test("a file whose syntax error is suppressed is partly checked, under make too", async () => {
  const config = "run sparse\nchecker sparse\npervasive SYNTAX\n";
  const tree = scratchTree({ "runchecks.cfg": config, "a.c": "static int f(void) { return 1 1; }\n" });
  const { stderr, reports } = await reportsOf(tree, ".");
  expect(stderr).toContain("; 1 file only partly checked");
  for (const report of reports) expect(report).toContain("it could not read the code at a.c:1");
  expect((await tree.run("a.c", "--", "-DX")).stderr).toContain("warning: sparse checked a.c in part");
});

test("a default checker that a kernel cannot run is named under make", async () => {
  const tree = scratchTree({ ...KERNEL, "runchecks.cfg": "", "a.c": "" });
  expect((await tree.run("a.c", "--", "-DX")).stderr).toContain("checkpatch is not available and was left out");
});

test("a checker that exits with an odd status cannot pass, unless a config says what that status means", async () => {
  const config = "run tool\nchecker tool ./tool\npervasive UNCLASSIFIED\n";
  const tree = scratchTree({ tool: '#!/bin/sh\necho "$1:1: known"; exit 3\n', "runchecks.cfg": config, "a.c": "" });
  expect(await tree.run(".")).toMatchObject({ status: 2, stderr: expect.stringContaining("add 'findings_status 3'") });
  tree.write({ "runchecks.cfg": `${config}findings_status 3\n` });
  expect((await tree.run(".")).status).toBe(0);
  tree.write({ "runchecks.cfg": config.replace("pervasive UNCLASSIFIED", "") });
  expect((await tree.run(".")).status).toBe(1);
});

test("a link to nothing and a name that is not UTF-8 fail, each with its reason", async () => {
  const tree = wordTree({ "runchecks.cfg": "", "b.c": "" });
  symlinkSync("gone.c", join(tree.root, "a.c"));
  writeFileSync(Buffer.from(`${tree.root}/caf\xe9.c`, "latin1"), "");
  for (const checker of ["--run:words", "--run:sparse"]) {
    const { status, stderr } = await tree.run(checker, ".");
    expect(stderr).toMatch(/a\.c: .*a link to nothing\n.*not in UTF-8.*\n.*1 file checked, 0 skipped, 2 failed/);
    expect(status).toBe(2);
  }
});

test.each(["x.patch", "mail"])("%s is refused as a source file", async (name) => {
  const tree = wordTree({ "runchecks.cfg": "", [name]: "diff --git a/a.c b/a.c\n" });
  expect(await tree.run(name)).toMatchObject({ status: 2, stderr: expect.stringContaining("is a patch") });
});

test.each([
  ["runchecks.yml", "\n"],
  ["runchecks.yaml", "\r"],
])("%s with line ends of %j is read", async (name, end) => {
  const config = ["# rules", "run: [m]", "checkers:", "  m:", "    command: grep -Hn TODO", ""].join(end);
  expect((await scratchTree({ [name]: config, "a.c": "/* TODO */\n" }).run(".")).status).toBe(1);
});

test("a compile database of another checkout cannot pass", async () => {
  const database = JSON.stringify([{ directory: "/nowhere", file: "a.c", command: "cc -c a.c" }]);
  const tree = scratchTree({ "runchecks.cfg": "run sparse\n", "compile_commands.json": database, "a.c": "" });
  for (const args of [[], ["."], ["-p", "."], ["-p", ".", "a.c"]]) {
    expect(await tree.run(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining("another checkout") });
  }
});

describe("reports", () => {
  test.each([
    ["a bad config", [], "bogus"],
    ["a bad option", ["-j", "none"], ""],
    ["a bad root", ["--root", "nowhere"], ""],
    ["a missing file", ["gone.c"], ""],
  ])("a run that fails on %s leaves no older report", async (_, args, config) => {
    const tree = wordTree({ "runchecks.cfg": config, "a.c": "", "report.json": "older" });
    expect((await tree.run("--format", "json:report.json", ".", ...args)).status).toBe(2);
    expect(existsSync(join(tree.root, "report.json"))).toBe(false);
  });

  test.each([
    ["a source", { "a.c": "bad" }, []],
    ["a header", { "a.h": "" }, []],
    ["a config", { "runchecks.cfg": "checker words\npervasive BAD" }, []],
    ["an option", {}, ["--headers=all"]],
  ])("merge refuses shards between which %s changed, and leaves no older report", async (_, files, options) => {
    const tree = wordTree({ "runchecks.cfg": "", "a.c": "", "all.json": "older" });
    await tree.run("--shard", "1/2", "--format", "json:../1.json", ".");
    tree.write(files);
    await tree.run("--shard", "2/2", "--format", "json:../2.json", ...options, ".");
    const merged = await tree.run("merge", "../1.json", "../2.json", "--format", "json:all.json");
    expect(merged).toMatchObject({ status: 2, stderr: expect.stringContaining("are of different runs") });
    expect(existsSync(join(tree.root, "all.json"))).toBe(false);
  });

  test("merge refuses reports of two versions of a file", async () => {
    const tree = wordTree({ "runchecks.cfg": "" });
    for (const version of "12") {
      tree.write({ "a.c": version });
      await tree.run("--format", `json:../${version}.json`, ".");
    }
    expect((await tree.run("merge", "../1.json", "../2.json")).stderr).toContain("different runs: a.c differs");
  });

  test("a full disk is given as the reason", async () => {
    const tree = wordTree({ "runchecks.cfg": "", "a.c": "" });
    const { exitCode, stderr } = await start(tree, ["sh", "-c", '"$0" --format json . >/dev/full', RUNCHECKS]);
    expect(stderr).toContain("cannot write to standard output: ENOSPC");
    expect(exitCode).toBe(2);
  });
});

test("more files than one run takes are refused before any is checked", async () => {
  const entries = Array.from({ length: 150_001 }, (_, index) => ({ file: `${index}.c`, arguments: ["cc"] }));
  const tree = scratchTree({ "compile_commands.json": JSON.stringify(entries), "0.c": "" });
  expect(await tree.run("-f")).toMatchObject({ status: 2, stderr: expect.stringContaining("at most 150,000 files") });
});
