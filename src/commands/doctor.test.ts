import { expect, test } from "vitest";
import { describeWith } from "../testing/real-tools.ts";
import { scratchTree } from "../testing/scratch.ts";

const TREE = { ".git/HEAD": "", "a.c": "", "meson.build": "" };
const READY = { ...TREE, "runchecks.cfg": "" };
const CHECKPATCH = "#!/usr/bin/perl\nmy $V = '0.32';\n";

const built = (compiler: string) => ({
  "compile_commands.json": JSON.stringify([{ file: "a.c", command: `${compiler} a.c` }]),
});

test.each([
  [
    TREE,
    /missing +configs .*\n +to mend: runchecks baseline \.\nmissing +compile commands .*\n +to mend: meson setup build/,
  ],
  [{ ...READY, "out/compile_commands.json": "[]" }, /to mend: ln -s out\/compile_commands.json \./],
  [
    { ...READY, "compile_commands.json": "[" },
    /missing +compile commands +compile_commands.json is not valid JSON.*\n +to mend: meson setup build/,
  ],
  [
    { ...READY, ...built("arm-none-eabi-gcc-0") },
    /missing +compiler .*inferred: arm, .*\n +to mend: install arm-none-eabi/,
  ],
  [{ ...TREE, "runchecks.cfg": "rnu all\n" }, /missing +configs +runchecks.cfg:1: unknown directive/],
  [
    { ...TREE, "runchecks.cfg": "run sparse checkpatch\n" },
    /missing +checkpatch .*\n +to mend: write 'checker checkpatch /,
  ],
])("doctor names what is missing, and the mend (%#)", async (files, pattern) => {
  expect(await scratchTree(files).run("doctor")).toMatchObject({ status: 1, stdout: expect.stringMatching(pattern) });
});

describeWith(["gcc", "perl"], "a project that is ready", () => {
  test("doctor lists what it found", async () => {
    const tree = scratchTree({ ...READY, ...built("gcc"), "bin/checkpatch.pl": CHECKPATCH });
    for (const environment of [{ CHECKPATCH: "bin/checkpatch.pl" }, { PATH: `${tree.root}/bin:${process.env.PATH}` }]) {
      const { status, stdout } = await tree.runWith({ environment }, "doctor");
      expect(stdout).toMatch(/ok +compiler +\S+gcc \d+\.\d+.*: \w+, little-endian, int 32/);
      expect(stdout).toMatch(/ok +checkpatch +on: bin\/checkpatch.pl, version 0.32/);
      expect(status).toBe(0);
    }
  });

  test("outside version control, the tree's checkpatch marks its root", async () => {
    const tree = scratchTree({ "runchecks.cfg": "", "src/a.c": "", "scripts/checkpatch.pl": CHECKPATCH });
    expect((await tree.runWith({ cwd: "src" }, "doctor")).stdout).toMatch(/ok +checkpatch +on: .*version 0.32/);
  });

  test("a default checker that the tree lacks is named only under -v, unless its variable is wrong", async () => {
    const tree = scratchTree({ ...READY, ...built("gcc") });
    expect((await tree.run()).stderr).not.toContain("checkpatch");
    expect((await tree.run("-v")).stderr).toContain("write 'checker checkpatch PATH/TO/checkpatch.pl'");
    expect((await tree.runWith({ environment: { CHECKPATCH: "/gone" } })).stderr).toContain("cannot find /gone");
  });
});
