import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../checkers/support/package.ts";
import { describeWith } from "../../src/testing/real-tools.ts";
import { emit, faultsOf, inScratchFolder, outcomeOf, tool } from "./builds.ts";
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
        await tool(folder, "clang-19", level, await emit(folder, way, [source]), ...LIBRARIES, "-o", "own");
        expect(await outcomeOf(folder, ["own"], 60), `${way}, at ${level}`).toBe(expected);
      }
    }),
  );

  test.each([1, 2])("in random calls to and from GCC's code, seed %i", async (seed) => {
    expect(await faultsOf(callsTrial, seed)).toEqual([]);
  });
});

describeWith(["gcc", "clang-19", "csmith"], "Csmith's programs print GCC's checksum", () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8])("seed %i", async (seed) => {
    expect(await faultsOf(csmithTrial, seed)).toEqual([]);
  });
});
