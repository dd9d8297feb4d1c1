import { expect, test } from "vitest";
import { scratchTree } from "../../../../src/testing/scratch.ts";
import { shown } from "../../../../src/testing/word-checker.ts";
import { findingTypes, flagsOf } from "../catalogue.ts";
import { EXPLANATIONS } from "./index.ts";

const TYPES = findingTypes();
const FURTHER_FLAGS: Record<string, string[]> = { CAST_DROPS_BITS: ["-v"], TYPESIGN: ["-Wtypesign"] };

test("the explanations are those of the catalogue's types", () => {
  expect(Object.keys(EXPLANATIONS).sort()).toEqual(TYPES.map(({ name }) => name));
});

test.each(TYPES)("$name: the bad example has it, and the good one has nothing", async ({ name, bad, good }) => {
  const tree = scratchTree({ "bad.c": bad, "good.c": good });
  const flags = FURTHER_FLAGS[name] ?? flagsOf(name).map((flag) => `-W${flag}`);
  const check = (file: string) => tree.run("-n", "--run:sparse", `--to-sparse:${flags}`, file, "--", "-m64");
  expect(shown(await check("bad.c"))).toContainEqual(expect.stringMatching(` ${name}$`));
  expect(await check("good.c")).toMatchObject({ status: 0, stderr: "" });
});
