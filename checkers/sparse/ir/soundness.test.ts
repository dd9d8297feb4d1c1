import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { checkFunction } from "../checks/check-function.ts";
import { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { Engine } from "../engine/engine.ts";
import { MemoryFiles, memoryUnit } from "../testing/support.ts";
import type { FunctionBody } from "../types/tree.ts";
import { linearise } from "./linearise.ts";
import { convertToSsa, optimise } from "./optimise.ts";
import { interpret } from "./testing/interpreter.ts";
import { argumentList, formula, GLOBALS, PRELUDE, routine } from "./testing/random-function.ts";
import { validate } from "./validate.ts";

vi.mock("../checks/check-function.ts");

/** For a longer search: SOUNDNESS_SEED=7 SOUNDNESS_SCALE=50 npx vitest run soundness */
const seed = Number(process.env.SOUNDNESS_SEED ?? 1);
const scale = Number(process.env.SOUNDNESS_SCALE ?? 1);
const POINTER_BITS = 64;
const CALLS = 8;

const files = new MemoryFiles({ "prelude.h": PRELUDE });
const engine = new Engine({ reader: files });
const unit = memoryUnit("main.c");

/** The tree that the front end hands to the IR. */
function bodyOf(source: string): FunctionBody {
  files.write("main.c", `#include "prelude.h"\n${source}\n`);
  vi.mocked(checkFunction).mockClear();
  const { reports, failure } = engine.check(unit);
  expect([failure, ...reports.filter(({ severity }) => severity === "error")]).toEqual([undefined]);
  return vi.mocked(checkFunction).mock.calls[0][0];
}

test.each([
  ["formulas", formula, 3000],
  ["routines", routine, 500],
])("simplification keeps the behaviour of random %s", { timeout: 180_000 * scale }, (_, sources, count) => {
  let compared = 0;
  const calls = fc.array(argumentList, { minLength: CALLS, maxLength: CALLS });
  const property = fc.property(sources, fc.noShrink(calls), (source, argumentLists) => {
    const body = bodyOf(source);
    const diagnostics = new DiagnosticList();
    const plain = linearise(body, { pointerBits: POINTER_BITS });
    const simplified = linearise(body, { pointerBits: POINTER_BITS });
    convertToSsa(simplified, true);
    optimise(simplified, diagnostics);
    validate(simplified);
    for (const values of argumentLists) {
      const expected = interpret(plain, values, GLOBALS);
      if (expected !== undefined) {
        compared++;
        expect(interpret(simplified, values, GLOBALS), `called with ${values}`).toEqual(expected);
      }
    }
  });
  fc.assert(property, { seed, numRuns: count * scale });
  expect(compared, "calls whose behaviour is defined").toBeGreaterThan((count * scale * CALLS) / 2);
});
