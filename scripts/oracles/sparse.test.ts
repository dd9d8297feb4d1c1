import { expect, test } from "vitest";
import { describeWith } from "../../src/testing/real-tools.ts";
import { OWN_CASES } from "../fuzz/c-mutations.ts";
import { firstDifference, knownDifference } from "./sparse-differences.ts";
import { mutation, validFiles } from "./sparse-mutations.ts";
import { compareWithSparse, type Probe } from "./sparse-peer.ts";
import { typePair } from "./sparse-type-pairs.ts";

async function expectAgreement(make: (seed: number) => Probe, allowed: number) {
  const comparisons = await compareWithSparse(Array.from({ length: 250 }, (_, seed) => make(seed)));
  expect(comparisons.filter(({ theirs }) => theirs.length > 0).length).toBeGreaterThan(150);
  const unexplained = comparisons.filter((one) => firstDifference(one) === 0 && knownDifference(one) === undefined);
  expect(unexplained.slice(allowed)).toEqual([]);
}

describeWith(["sparse"], "the first diagnostic is sparse's", () => {
  test("for random pairs of types", () => expectAgreement(typePair, 0));

  test("for mutations of valid files", async () => {
    const files = await validFiles([OWN_CASES]);
    // The mutants change whenever a case is added, and about one in a hundred differs for no known reason.
    await expectAgreement((seed) => mutation(files, seed), 10);
  });
});
