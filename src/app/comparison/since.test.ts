import { execFileSync } from "node:child_process";
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Files, Scratch } from "../../testing/scratch.ts";
import { cFunction, shown, wordTree } from "../../testing/word-checker.ts";

const OLD = cFunction("old", "bad(1);");

function git(tree: Scratch, ...words: string[]): string {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  return execFileSync("git", [...identity, ...words], { cwd: tree.root, env: tree.environment, encoding: "utf8" });
}

function committed(files: Files): Scratch {
  const tree = wordTree({ "runchecks.cfg": "", ".gitignore": "generated\n", ...files });
  git(tree, "init", "-q");
  git(tree, "add", ".");
  git(tree, "commit", "-qm", "old");
  return tree;
}

test("reports only what is new, in edited and untracked files, and leaves the repository alone", async () => {
  const tree = committed({ "a b$.c": OLD, "same.c": OLD });
  expect(await tree.run("--since", "HEAD", ".")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("0 files checked"),
  });
  tree.write({ "a b$.c": cFunction("new", "bad(1);") + OLD, "new.c": "ugly\n" });
  const before = git(tree, "status", "--porcelain");
  const run = await tree.run("--since", "HEAD", ".");
  expect(shown(run)).toEqual(["a b$.c:3 BAD", "new.c:1 UGLY"]);
  expect(run.stderr).toContain("can affect 2 of 3 files");
  expect(git(tree, "status", "--porcelain")).toBe(before);
});

test("knows renamed files and moved code, whether or not git was told", async () => {
  const tree = committed({ "a.c": OLD, "b.c": cFunction("b", "bad(2);"), "c.c": "ugly;\n", "sub/e.c": "" });
  git(tree, "mv", "a.c", "sub/z.c");
  renameSync(join(tree.root, "c.c"), join(tree.root, "d.c"));
  tree.write({ "b.c": "", "sub/e.c": cFunction("b", "bad(2);") });
  expect(await tree.run("--since", "HEAD", ".")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("4 files checked"),
  });
});

test("a baseline and the revision do not excuse one twin each", async () => {
  const tree = committed({ "a.c": OLD });
  await tree.run("baseline");
  tree.write({ "a.c": cFunction("old", "bad(1);", "bad(1);") });
  expect(shown(await tree.run("--since", "HEAD", "."))).toEqual(["a.c:4 BAD"]);
});

const USER = '#include "generated/value.h"\n#warning old\n#if LEVEL > 1\n#warning new\n#endif\n';
const sparse = (tree: Scratch) => tree.run("--since", "HEAD", "--run:sparse", "src", "--", "-Iinclude");

test.each([
  ["a search path", "#include <outer.h>\n"],
  ["a relative name", '#include "../include/outer.h"\n'],
  ["a macro", "#define NAME <level.h>\n#include NAME\n"],
])("finds a header's effect on an unchanged file through %s", async (_, include) => {
  const tree = committed({
    "include/outer.h": '#include "level.h"\n',
    "include/level.h": "#define LEVEL 1\n",
    "src/generated/value.h": "",
    "src/user.c": `${USER.replace("\n", `\n${include}`)}`,
    "src/other.c": "#warning old\n",
  });
  tree.write({ "include/level.h": "#define LEVEL 2\n" });
  const run = await sparse(tree);
  expect(run.stderr).toMatch(
    /can affect 1 of 2 files\nsrc\/user.c:\d+:\d+: SPARSE:\w+: warning: new\nrunchecks: 1 file/,
  );
});

test("a deleted header affects its users", async () => {
  const tree = committed({ "include/x.h": "", "src/user.c": "#include <x.h>\n" });
  rmSync(join(tree.root, "include/x.h"));
  expect((await sparse(tree)).stderr).toContain("unable to open 'x.h'");
});

test("a new user of a header is not blamed for the header's old findings", async () => {
  const tree = committed({ "include/x.h": "#warning old\n", "src/user.c": "#include <x.h>\n" });
  tree.write({ "src/new.c": "#include <x.h>\n" });
  expect(await sparse(tree)).toMatchObject({ status: 0, stderr: expect.stringContaining("1 file checked") });
});

test("an unknown revision and a tree without git are errors", async () => {
  const run = await committed({ "a.c": OLD }).run("--since=--output=x", ".");
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("git knows no commit '--output=x'") });
  expect(await wordTree({ "a.c": OLD }).run("--since", "HEAD", ".")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not a git repository"),
  });
});
