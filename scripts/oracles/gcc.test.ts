import { expect, test } from "vitest";
import { describeWith } from "../../src/testing/real-tools.ts";
import { constants } from "./gcc-constants.ts";
import { expressionTypes } from "./gcc-expression-types.ts";
import { layouts } from "./gcc-layouts.ts";
import { compareWithGcc, PEERS } from "./gcc-peer.ts";

const SEEDS = Array.from({ length: 100 }, (_, seed) => seed);

for (const target of ["x86_64", "i386", "arm64"]) {
  describeWith([PEERS[target].command[0]], `the engine agrees with GCC for ${target}`, () => {
    test.each([
      ["layouts", layouts, []],
      [
        "layouts with packing flags",
        layouts,
        ["-fshort-enums", target === "i386" ? "-fpack-struct" : "-fpack-struct=4"],
      ],
      ["constants", constants, []],
      ["expression types", expressionTypes, []],
    ])("on random %s", async (_, generator, flags) => {
      const { compared, differences } = await compareWithGcc(generator, PEERS[target], SEEDS, flags);
      expect(compared).toBeGreaterThan(50);
      expect(differences).toEqual([]);
    });
  });
}
