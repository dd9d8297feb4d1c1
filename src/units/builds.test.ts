import { expect, test } from "vitest";
import { commitAll } from "../testing/git.ts";
import { describeWith } from "../testing/real-tools.ts";
import { scratchTree } from "../testing/scratch.ts";
import { TOY_KBUILD } from "../testing/toy-kbuild.ts";
import { shown } from "../testing/word-checker.ts";

const database = (flags: string, ...files: string[]) =>
  JSON.stringify(files.map((file) => ({ directory: "..", file, command: `cc ${flags} -c ${file}` })));

const TWO_BUILDS = {
  "runchecks.cfg": "run sparse\n",
  "a.c": "#warning both\n#if BITS == 32\n#warning narrow\n#endif\n",
  "b.c": "#warning only\n",
  "unused.c": "",
  "wide/compile_commands.json": database("-DBITS=64", "a.c"),
  "narrow/compile_commands.json": database("-DBITS=32", "a.c", "b.c"),
};
const BOTH = ["-p", "wide", "-p", "narrow", "."];
const messages = ({ stderr }: { stderr: string }) => stderr.match(/(?<=: warning: ).*/g);

test("each finding of several builds appears once, with the builds that have it", async () => {
  const run = await scratchTree(TWO_BUILDS).run(...BOTH, "--format=json", "--format=text");
  expect(messages(run)).toEqual(["both [wide, narrow]", "narrow [narrow]", "only [narrow]"]);
  expect(JSON.parse(run.stdout).findings[0].builds).toEqual(["wide", "narrow"]);
  expect(run.stderr).toMatch(/unused\.c has no compile command.*\n.*2 files checked, 1 skipped/);
});

test("a baseline covers all the builds that it was made with", async () => {
  const tree = scratchTree(TWO_BUILDS);
  await tree.run("baseline", ...BOTH);
  expect(await tree.run(...BOTH, "--fail-unused")).toMatchObject({ status: 0 });
});

test("a finding that one build had is new to another", async () => {
  const tree = scratchTree(TWO_BUILDS);
  commitAll(tree);
  tree.write({ "a.c": "#warning both\n#if BITS >= 32\n#warning narrow\n#endif\n" });
  expect(messages(await tree.run("--since", "HEAD", ...BOTH))).toEqual(["narrow [wide]"]);
});

describeWith(["make"], "--since with --kbuild", () => {
  test("sees changed flags, and a file that a makefile has gained", async () => {
    const tree = scratchTree({
      ...TOY_KBUILD,
      "runchecks.cfg": "run sparse\n",
      "d/Makefile": "obj-y := a.o same.o\n",
      "d/a.c": "#warning old\n#ifdef NEW\n#warning new\n#endif\n",
      "d/same.c": "#warning old\n",
      "d/unbuilt.c": "#warning built at last\n",
    });
    commitAll(tree);
    tree.write({ "d/Makefile": "obj-y := a.o same.o unbuilt.o\nCFLAGS_a.o := -DNEW\n" });
    const run = await tree.run("--since", "HEAD", "--kbuild", ".", "d");
    expect(shown(run).map((line) => line.split(" ")[0])).toEqual(["d/a.c:3", "d/unbuilt.c:1"]);
    expect(run.stderr).toContain("can affect 2 of 3 files");
  });
});
