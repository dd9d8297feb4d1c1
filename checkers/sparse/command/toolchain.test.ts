import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { RUNCHECKS_SPARSE, start } from "../../../src/testing/built.ts";
import { describeWith } from "../../../src/testing/real-tools.ts";
import { scratchTree } from "../../../src/testing/scratch.ts";

const FILES = {
  "main.c": `#include <stdio.h>
int add(int, int);
int main(int count, char **words) { printf("%s %c %d\\n", words[count - 1], getchar(), add(BASE, 2)); return count; }
`,
  "lib/add.c": "int add(int, int);\nint add(int a, int b) { return a + b; }\n",
  "bad.c": "int main(void) { return absent; }\n",
};

describeWith(["clang-19", "gcc"], "runchecks-sparse through Clang", () => {
  test("--compile makes objects that GCC links, and programs", async () => {
    const tree = scratchTree(FILES);
    expect(
      await start(tree, [RUNCHECKS_SPARSE, "--compile", "-c", "-O2", "-D", "BASE=5", "main.c", "lib/add.c"]),
    ).toMatchObject({ exitCode: 0, stderr: "" });
    await start(tree, ["gcc", "main.o", "add.o", "-o", "linked"]);
    await start(tree, [RUNCHECKS_SPARSE, "--compile", "-DBASE=5", "main.c", "add.o", "-lm"]);
    for (const program of ["./linked", "./a.out"])
      expect((await start(tree, [program, "x"], { input: "y" })).stdout).toBe("x y 7\n");
  });

  test("--run hands on arguments, input and the exit status, and leaves nothing", async () => {
    const tree = scratchTree(FILES);
    const words = [RUNCHECKS_SPARSE, "--run", "-DBASE=1", "main.c", "lib/add.c", "--", "a", "--help"];
    const result = await start(tree, words, { input: "z", environment: { TMPDIR: tree.root } });
    expect(result).toMatchObject({ exitCode: 3, stdout: "--help z 3\n", stderr: "" });
    expect(readdirSync(tree.root).sort()).toEqual(["bad.c", "lib", "main.c"]);
  });

  test.each([
    ["--run bad.c", "undefined identifier 'absent'"],
    ["--compile -DBASE=1 main.c", "undefined reference to `add'"],
    ["--compile", "no input files"],
    ["--run -c main.c", "'-c' does not go with --run"],
    ["--compile -c lib/add.c --clang=absent", "cannot start absent"],
  ])("%s fails", async (args, words) => {
    const result = await start(scratchTree(FILES), [RUNCHECKS_SPARSE, ...args.split(" ")]);
    expect(result).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(words) });
  });
});
