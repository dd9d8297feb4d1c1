import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { findCases, runCase } from "./run-case.ts";

const folder = fileURLToPath(new URL("../../checkers/sparse/validation", import.meta.url));

test.for(findCases(folder))("%s", { timeout: 30_000 }, async (file, { skip }) => {
  const verdict = await runCase(folder, file);
  if (verdict === undefined) throw new Error("it has no check-name");
  if (verdict.skipReason !== undefined) skip(verdict.skipReason);
  if (verdict.testCase.isKnownToFail)
    expect(verdict.problems, "it passes, but is marked known-to-fail").not.toEqual([]);
  else expect(verdict.problems.join("\n")).toBe("");
});
