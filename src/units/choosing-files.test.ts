import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeWith } from "../testing/real-tools.ts";
import { type Files, scratchTree } from "../testing/scratch.ts";

const BAD = "static int *p = 0;\n";
/** Finds the word TODO, and needs no flags. */
const TODO = { todo: '#!/bin/sh\ngrep -Hn TODO "$1" | sed "s/: */: warning: /2"\n' };
const RULES = "checker todo ./todo\nrun sparse todo\n";

function project(config: string, files: Files, name = "runchecks.cfg") {
  return scratchTree({ ".git/HEAD": "", ...TODO, [name]: config, ...files });
}

function database(...files: string[]): string {
  return JSON.stringify(files.map((file) => ({ file, command: `cc -c ${file}` })));
}

function filesWithFindings(stderr: string): string[] {
  return [...new Set(stderr.match(/^[\w./]+(?=:\d+)/gm))].sort();
}

test.each([
  ["runchecks.cfg", `${RULES}include *.h asm/*.S\nexclude vendor **/gen* skip.h\n`],
  [
    "runchecks.yaml",
    'run: sparse todo\ninclude: ["*.h", asm/*.S]\nexclude: vendor **/gen* skip.h\ncheckers: { todo: { command: ./todo } }',
  ],
])("%s includes and excludes", async (name, config) => {
  const others = ["a.h", "sub/b.h", "asm/c.S", "d.S", "skip.h", "vendor/e.h", "build/f.h", "build/CMakeCache.txt"];
  const files = { "a.c": '#include "vendor/v.h"\n', "vendor/v.h": BAD, "vendor/v.c": BAD, "sub/generated/g.c": BAD };
  const tree = project(config, { ...files, ...Object.fromEntries(others.map((file) => [file, "TODO\n"])) }, name);
  const { stdout, stderr } = await tree.run(".", "--format=json", "--format=text");
  expect(filesWithFindings(stderr)).toEqual(["a.h", "asm/c.S", "sub/b.h"]);
  expect(JSON.parse(stdout).skipped).toMatchObject([{ cause: "excluded", files: ["sub/generated/g.c", "vendor/v.c"] }]);
  expect(await tree.run("vendor/v.c")).toMatchObject({ status: 0, stderr: expect.stringContaining("'exclude'") });
  expect(await tree.run("vendor/v.c", "--", "-DX")).toMatchObject({ status: 0, stderr: "" });
  expect((await tree.run("config", "vendor/v.c")).stdout).toMatch(
    /checked: false.*include:.*exclude:\n.*files: vendor/s,
  );
});

test("without an include no header is checked; with one, a run without a path has them too", async () => {
  const tree = project(RULES, { "a.c": "", "api/a.h": "TODO\n", "compile_commands.json": database("a.c") });
  expect((await tree.run(".")).status).toBe(0);
  tree.write({ "api/runchecks.cfg": "include *.h\n" });
  expect(filesWithFindings((await tree.run()).stderr)).toEqual(["api/a.h"]);
});

test("a glob without a slash excludes in every folder, and a plain name only in the config's", async () => {
  const files = { "gen/x.pb.c": BAD, "sub/old-v1/a.c": BAD, "b.c": BAD, "sub/b.c": BAD };
  expect(filesWithFindings((await project("exclude *.pb.c old-* b.c\n", files).run(".")).stderr)).toEqual(["sub/b.c"]);
});

test("an exclude covers a submodule that has a config of its own", async () => {
  const tree = project("exclude lib\n", { "a.c": "", "lib/.git": "", "lib/runchecks.cfg": "", "lib/b.c": BAD });
  expect((await tree.run(".")).status).toBe(0);
});

test("--unused names an exclude that covers nothing, and does not wait for excluded files", async () => {
  const config = "exclude vendor gone/*\nchecker sparse\npervasive DECL\n";
  const { stderr } = await project(config, { "a.c": "", "vendor/b.c": "int x;\n" }).run("--unused", ".");
  expect(stderr.match(/unused: .*/g)).toEqual(["unused: exclude gone/*", "unused: pervasive SPARSE:DECL"]);
});

test("--unused waits for the headers that an include adds", async () => {
  const config = `${RULES}include *.h\nchecker todo\npervasive UNCLASSIFIED\n`;
  expect((await project(config, { "a.c": "", "a.h": "TODO\n" }).run("--unused", "a.c")).stderr).toContain("0 unused");
});

test.each(["init", "baseline"])("%s passes over a file outside the build, and takes in headers", async (command) => {
  const files = { "a.c": BAD, "win.c": "#include <windows.h>\n", "a.h": "TODO\n" };
  const commands = JSON.stringify([{ directory: "..", file: "a.c", command: "cc a.c" }]);
  const shared = "checker todo ../todo\nrun sparse todo\n";
  const tree = project(shared, { ...files, "build/compile_commands.json": commands }, "scripts/runchecks.cfg");
  expect((await tree.run(command)).status).toBe(0);
  expect(readFileSync(join(tree.root, "runchecks.cfg"), "utf8")).toContain("include *.h");
  const { status, stderr } = await tree.run(".");
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/win.c has no compile command.*\n.*0 findings shown, 2 sup/),
  ]);
});

test.each([
  ["[]", "has no commands"],
  [database("gone.c"), "none of its files exists"],
  [database(import.meta.filename), "all of its files lie elsewhere"],
])("the database %s is not this tree's", async (commands, message) => {
  const tree = project("", { "a.c": "", "compile_commands.json": commands });
  for (const more of [[], ["-p", "."]]) {
    expect(await tree.run(".", ...more)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
});

test.each([
  ["outside version control", {}],
  ["within a larger repository", { ".git/HEAD": "" }],
])("a database beside the config is found from a folder below, %s", async (_title, around) => {
  const tree = scratchTree({
    ...around,
    "lib/runchecks.cfg": "",
    "lib/compile_commands.json": JSON.stringify([{ file: "src/a.c", command: "cc -DX src/a.c" }]),
    "lib/src/a.c": `#ifdef X\n${BAD}#endif\n`,
  });
  expect(filesWithFindings((await tree.runWith({ cwd: "lib/src" }, "a.c")).stderr)).toEqual(["a.c"]);
  tree.write({ "app/runchecks.cfg": "", "app/b.c": BAD });
  expect(filesWithFindings((await tree.run("lib", "app")).stderr)).toContain("app/b.c");
});

describeWith(["git"], "--since", () => {
  test("follows headers, and files that are excluded no more", async () => {
    const files = { "a.c": "", "old.h": "TODO one\n", "b.h": "TODO two\n", "vendor/v.c": BAD };
    const tree = scratchTree({ ...TODO, "runchecks.cfg": `${RULES}include *.h\nexclude vendor\n`, ...files });
    const git = (...words: string[]) =>
      execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.org", ...words], { cwd: tree.root });
    for (const words of [
      ["init", "-q"],
      ["add", "."],
      ["commit", "-qm", "start"],
    ])
      git(...words);
    const since = async () => filesWithFindings((await tree.run("--since", "HEAD", ".")).stderr);
    rmSync(join(tree.root, "old.h"));
    tree.write({ "b.h": "\nTODO two\n", "new.h": "TODO three\n", "vendor/v.c": `\n${BAD}` });
    expect(await since()).toEqual(["new.h"]);
    tree.write({ "runchecks.cfg": `${RULES}include *.h\n`, "vendor/v.c": BAD });
    expect(await since()).toEqual(["new.h", "vendor/v.c"]);
  });
});
