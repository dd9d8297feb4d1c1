import { mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addSubmodule, commitAll, git } from "../../testing/git.ts";
import type { Files, Scratch } from "../../testing/scratch.ts";
import { cFunction, shown, wordTree } from "../../testing/word-checker.ts";

const OLD = cFunction("old", "bad(1);");

function committed(files: Files): Scratch {
  const tree = wordTree({ "runchecks.cfg": "", ".gitignore": "generated\n", ...files });
  commitAll(tree);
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

test("a submodule is compared with the commit that the revision had for it", async () => {
  const tree = wordTree({ "runchecks.cfg": "", "lib/l.c": OLD, "src/a.c": OLD });
  addSubmodule(tree, "lib");
  commitAll(tree);
  tree.write({ "lib/l.c": `${OLD}ugly\n`, "src/a.c": `${OLD}ugly\n` });
  for (const folder of ["lib", "."]) commitAll(tree, folder);
  expect(shown(await tree.run("--root", ".", "--since", "HEAD~", "."))).toEqual(["lib/l.c:5 UGLY", "src/a.c:5 UGLY"]);
  expect(shown(await tree.run("--root", ".", "--since", "HEAD~", "lib"))).toEqual(["lib/l.c:5 UGLY"]);
});

test("an edit that git is told not to look for is seen", async () => {
  const tree = committed({ "a.c": OLD });
  git(tree, "update-index", "--assume-unchanged", "a.c");
  tree.write({ "a.c": `${OLD}ugly\n` });
  expect(shown(await tree.run("--since", "HEAD", "."))).toEqual(["a.c:5 UGLY"]);
});

test("to adopt the gate makes no finding new, but to drop a rule or an entry does", async () => {
  const tree = wordTree({ "a.c": OLD, "b.c": "ugly\n" });
  commitAll(tree);
  const since = async () => shown(await tree.run("--since", "HEAD", "."));
  tree.write({ "runchecks.cfg": "" });
  expect(await since()).toEqual([]);
  tree.write({ "runchecks.cfg": "checker words\nexcept UGLY b.c\n" });
  await tree.run("baseline");
  commitAll(tree);
  tree.write({ "runchecks.cfg": "" });
  expect(await since()).toEqual(["b.c:1 UGLY"]);
  rmSync(join(tree.root, "runchecks.baseline"));
  expect(await since()).toEqual(["a.c:3 BAD", "b.c:1 UGLY"]);
});

test("a change to the compile database brings findings, and only those", async () => {
  const database = (flag: string) => JSON.stringify([{ file: "a.c", command: `cc ${flag} -c a.c` }]);
  const tree = committed({
    "a.c": "#warning old\n#if LEVEL\n#warning new\n#endif\n",
    "compile_commands.json": database("-DLEVEL=0"),
  });
  tree.write({ "compile_commands.json": database("-DLEVEL=1") });
  expect(shown(await tree.run("--since", "HEAD", "--run:sparse"))).toEqual([expect.stringMatching(/^a.c:3 /)]);
});

test.each(["sparse", "cc"])("%s does not take a new finding for old through an absolute #include", async (checker) => {
  const tree = committed({
    "runchecks.cfg": "checker cc gcc -fsyntax-only -fno-diagnostics-show-caret\ncflags\n",
    "level.h": "#define LEVEL 0\n",
    "a.c": "#if LEVEL\n#warning new\n#endif\n",
  });
  tree.write({ "generated/all.h": `#include "${tree.root}/level.h"\n`, "level.h": "#define LEVEL 1\n" });
  const run = await tree.run("--since", "HEAD", `--run:${checker}`, ".", "--", "-include", "generated/all.h");
  expect(shown(run)).toEqual([expect.stringMatching(/^a.c:2 /)]);
});

test("a link that has become a folder is followed in the old view", async () => {
  const tree = wordTree({ "runchecks.cfg": "", "real/level.h": "#define LEVEL 1\n", "src/generated/value.h": "" });
  tree.write({ "src/user.c": `#include <level.h>\n${USER}` });
  symlinkSync("real", join(tree.root, "include"));
  commitAll(tree);
  rmSync(join(tree.root, "include"));
  mkdirSync(join(tree.root, "include"));
  tree.write({ "include/level.h": "#define LEVEL 2\n" });
  expect(shown(await sparse(tree))).toEqual([expect.stringMatching(/^src.user.c:5 /)]);
});
