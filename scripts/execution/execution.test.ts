import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../checkers/support/package.ts";
import { describeWith } from "../../src/testing/real-tools.ts";
import { emit, faultsOf, inScratchFolder, link, outcomeOf, tool } from "./builds.ts";
import { callsTrial } from "./calls-trial.ts";
import { csmithTrial } from "./csmith-trial.ts";

const PROGRAMS = join(packageRoot, "checkers/sparse/llvm/programs");
const LIBRARIES = ["-lm", "-latomic", "-pthread"];

describeWith(["gcc", "clang-19"], "compiled code does what GCC's does", () => {
  test.each(readdirSync(PROGRAMS).filter((name) => name.endsWith(".c")))("in %s", (name) =>
    inScratchFolder(async (folder) => {
      const source = join(PROGRAMS, name);
      await tool(folder, "gcc", "-w", source, ...LIBRARIES, "-o", "gcc");
      const expected = await outcomeOf(folder, ["gcc"], 60);
      expect(expected).toMatch(/^\d+: .*status 0$/s);
      for (const [way, level] of [
        ["unoptimised", "-O0"],
        ["optimised", "-O0"],
        ["optimised", "-O2"],
      ] as const) {
        await link(folder, await emit(folder, way, [source]), level, ...LIBRARIES, "-o", "own");
        expect(await outcomeOf(folder, ["own"], 60), `${way}, at ${level}`).toBe(expected);
      }
    }),
  );

  // The second has a struct of nothing but padding on the stack.
  test.each([1, 5])("in random calls to and from GCC's code, seed %i", async (seed) => {
    expect(await faultsOf(callsTrial, seed)).toEqual([]);
  });
});

describeWith(["gcc", "clang-19", "csmith"], "Csmith's programs print GCC's checksum", () => {
  // That of seed 3 never ends.
  test.each([1, 2, 4, 5, 6, 7, 8, 9])("seed %i", async (seed) => {
    expect(await faultsOf(csmithTrial(20), seed)).toEqual([]);
  });
});
