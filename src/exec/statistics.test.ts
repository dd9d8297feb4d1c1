import { expect, test } from "vitest";
import { Statistics } from "./statistics.ts";

test("a list shows its five largest items, summed over the run", () => {
  const statistics = new Statistics();
  for (const [amount, item] of [..."abcdef"].entries()) statistics.count(`missedInHeader:${item}:Ms`, amount);
  statistics.count("missedInHeader:b:Ms", 9);
  expect(statistics.format()).toBe("stats: missed in header  b:Ms (10), f:Ms (5), e:Ms (4), d:Ms (3), c:Ms (2)\n");
});
