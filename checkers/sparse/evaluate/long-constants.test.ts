import { expect, test } from "vitest";
import { checkInMemory, showResult } from "../testing/support.ts";

const SUM = `(${"1 + ".repeat(39)}1)`;

test("a long entry of a table keeps its value, and its faults are still reported once", () => {
  const source = `static const struct { int n; } wide = {\n${SUM} };
static const int faulty[] = { ${SUM}\n/ 0 };
static int f(int a) { return a\n<< wide.n; }
static int g(void) { int local[] = { ${SUM}\n<< 33 }; return *local; }
`;
  expect(showResult(checkInMemory({ "main.c": source }))).toEqual([
    "main.c:4:1: division by zero",
    expect.stringMatching(/^main.c:6:\d+: shift too big \(40\) for type int$/),
    expect.stringMatching(/^main.c:8:\d+: shift too big \(33\) for type int$/),
  ]);
});
