import { expect, test } from "vitest";
import { WARNING_FLAGS } from "../options/warning-flags.ts";
import { CATALOGUE } from "./catalogue.ts";

test("every diagnostic can be turned on from the command line", () => {
  expect(CATALOGUE.filter(({ flag }) => flag !== undefined && !WARNING_FLAGS.includes(flag))).toEqual([]);
});

test("every type is a name that a config can spell", () => {
  expect(CATALOGUE.filter(({ type }) => !/^[A-Z][A-Z\d_]*$/.test(type))).toEqual([]);
});
