import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { read, wordTree } from "../testing/word-checker.ts";

const FILES = { "runchecks.cfg": "# ours\n", "d/a.c": "bad\n", "d/a.h": "bad\n", notes: "bad\n", "old.json": "{}" };

test.each([
  ["d/a.c", "--format json:d/a.c d"],
  ["d/a.c", "--format misspelt:d/a.c d"],
  ["d/a.c", "--format json:%f d/a.c -- -O2"],
  ["d/a.h", "--format text:d/a.h d"],
  ["notes", "--format json:notes notes"],
  ["runchecks.cfg", "--format html:runchecks.cfg d"],
] as const)("%s is not overwritten by %s", async (file, line) => {
  const tree = wordTree(FILES);
  const run = await tree.run(...line.split(" "));
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining(`would overwrite ${file},`) });
  expect(read(tree, file)).toBe(FILES[file]);
});

test("a build may write each file's report under that file's name, again and again", async () => {
  const tree = wordTree({ ...FILES, "out/d/a.c": "{}" });
  expect((await tree.run("--format", "json:out/%f", "d/a.c", "--", "-O2")).status).toBe(1);
  expect(JSON.parse(read(tree, "out/d/a.c")).findings).toHaveLength(1);
});

test.each(["review --since HEAD", "review --fix", "merge part.json --format misspelt", "d --jobs 0"])(
  "%s fails and leaves no older report",
  async (line) => {
    const tree = wordTree(FILES);
    expect((await tree.run(...line.split(" "), "--format", "json:old.json")).status).toBe(2);
    expect(existsSync(join(tree.root, "old.json"))).toBe(false);
  },
);
