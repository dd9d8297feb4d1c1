import { expect, test } from "vitest";
import { FaultFinder, loadCorpus, mutate, OWN_CASES } from "./c-mutations.ts";

test("damaged C brings out no internal error, with reuse or without", () => {
  const corpus = loadCorpus([OWN_CASES]);
  const finder = new FaultFinder();
  for (let seed = 1; seed <= 200; seed++) {
    const mutant = mutate(corpus, seed);
    expect(finder.examine(mutant), `seed ${seed}, ${mutant.flags}:\n${mutant.source}`).toBeUndefined();
  }
});
