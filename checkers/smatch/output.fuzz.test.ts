import { expect, test } from "vitest";
import { fuzz } from "../../src/testing/fuzz.ts";
import { parseOutput } from "./output.ts";

test("no output of smatch passes for a clean file", () => {
  fuzz(["a.c:3 f() [smatch.check_x] warn: text\na.c:4:1: error: text\na.c:5 f() parse error: text\n"], (text) => {
    const { findings, failure } = parseOutput(text, "/a.c", "/");
    expect(findings.length > 0 || failure !== undefined).toBe(text.trim() !== "");
  });
});
