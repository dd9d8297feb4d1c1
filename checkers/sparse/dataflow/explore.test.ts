/** The solver with a client that knows no locks: it lists what `probe()` may be given, and on which path. */
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { checkInMemory } from "../testing/support.ts";
import { explore } from "./explore.ts";
import type { Event } from "./graph.ts";
import { converted, extended, includes, type Range, unextended, union } from "./ranges.ts";
import { Reader } from "./reader.ts";
import { State } from "./state.ts";
import { Terms } from "./terms.ts";
import type { UnitCode } from "./unit-code.ts";

const units = vi.hoisted((): UnitCode[] => []);
vi.mock("../checks/locks/check-locks.ts", () => ({ checkLocks: (unit: UnitCode) => units.push(unit) }));

function probed(source: string): { range: Range; edges: number[][] } {
  checkInMemory({ "main.c": `void probe(long); ${source}\n` }, "-Wcontext=precise");
  const unit = units.pop() as UnitCode;
  const body = unit.functions.at(-1) as UnitCode["functions"][number];
  const terms = new Terms();
  const parameters = body.parameters.map(({ name, type }, index) => terms.parameter(index, name, type));
  const reader: Reader<Event> = new Reader(unit, terms, body, parameters, {
    expands: () => true,
    call(site) {
      if (site.callee?.name === "probe") reader.builder.add({ operands: site.values });
      return reader.opaqueCall(site);
    },
  });
  const seen = { range: [] as Range, edges: [] as number[][] };
  explore(reader.read(), new State(terms), {
    subject: "values",
    keepsPaths: true,
    step(state, { operands }) {
      const edges: number[] = [];
      for (let decision = state.path; decision; decision = decision.previous) edges.unshift(decision.edge);
      seen.range = union(seen.range, state.rangeOf(state.evaluate(operands[0])));
      seen.edges.push(edges);
      return true;
    },
  });
  return seen;
}

test.for<[string, Range]>([
  ["void f(int x) { if (x > 3 && x < 7) probe(x); }", [4, 6]],
  ["void f(int x) { int y = 1; if (x) y = 5; probe(y); }", [1, 1, 5, 5]],
  ["void f(void) { int y = 1; probe(y++); }", [1, 1]],
  ["void f(int x) { if (x == -1) probe((unsigned)x); }", [2 ** 32 - 1, 2 ** 32 - 1]],
  ["void f(unsigned char c) { if (c > 253) probe((signed char)c); }", [-2, -1]],
  ["void f(long n) { if (n == 0x100000005) probe((int)n); }", [5, 5]],
  ["struct s { int a: 3, b: 5; }; void f(void) { struct s v; v.a = 1; v.b = -2; probe(v.b); }", [-2, -2]],
  ["struct s { int a, b; }; void f(void) { struct s v = { .a = 4 }, w = v; probe(w.a + w.b); }", [4, 4]],
  ["static inline int pick(int x) { return x ? 2 : 3; } void f(void) { int x = 0; probe(pick(x)); }", [3, 3]],
  ["void f(int x) { switch (x) { case 1: case 4 ... 5: probe(x); } }", [1, 1, 4, 5]],
])("%s", ([source, range]) => {
  expect(probed(source).range).toEqual(range);
});

test("a state has the branches that led to it", () => {
  expect(probed("void f(int x, int y) { if (x > 0) { probe(x); return; } if (y > 0) probe(y); }").edges).toEqual([
    [0],
    [1, 0],
  ]);
});

test("conversions of ranges agree with those of their members", () => {
  const widths = fc.constantFrom(-8, -16, -32, 32);
  const property = fc.property(
    fc.integer({ min: -(2 ** 33), max: 2 ** 33 }),
    fc.nat(300),
    fc.nat(300),
    widths,
    (value, below, above, width) => {
      const as = (bits: number, number: number) =>
        Number(BigInt[bits < 0 ? "asIntN" : "asUintN"](Math.abs(bits), BigInt(number)));
      const [narrow, wide] = [as(-width, value), as(width, value)];
      expect(includes(converted([value - below, value + above], width), [wide, wide])).toBe(true);
      expect(includes(extended([narrow - below, narrow + above], width), [wide, wide])).toBe(true);
      expect(includes(unextended([wide - below, wide + above], width), [narrow, narrow])).toBe(true);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
