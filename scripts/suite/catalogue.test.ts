import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { CATALOGUE } from "../../checkers/sparse/diagnostics/catalogue.ts";
import { Engine } from "../../checkers/sparse/engine/engine.ts";
import { MemoryFiles, memoryUnit } from "../../checkers/sparse/testing/support.ts";
import { OWN_CASES } from "../fuzz/c-mutations.ts";
import { execute, findCases } from "./run-case.ts";
import { parseTestCase } from "./test-case.ts";

const doubling = Array.from({ length: 20 }, (_, n) => `static inline void f${n + 1}(void) { f${n}(); f${n}(); }\n`);

/** Programs that cannot hold the comment of a case, or that are too long to keep; each with its diagnostic and flags. */
const SHORT_CASES = [
  ["static int a;", "no newline at end of file"],
  ["static int a;\\\n", "backslash-newline at end of file"],
  ["/* open\n", "End of file in the middle of a comment"],
  ['"open', "End of file in middle of string"],
  ['"open\n', 'missing terminating " character'],
  ['#include "absent.h"\n', "unable to open 'absent.h'"],
  ['#include "locked.h"\n', "unable to open 'locked.h': permission denied"],
  ['#define SAME(a) a\nSAME(\n#include "locked.h"\n)\n', "#include in a macro's argument list"],
  ["#define SAME(a) a\nSAME(\n", 'unterminated argument list invoking macro "SAME"'],
  ["#warning Sparse checking disabled for this file\n", "Sparse checking disabled for this file"],
  ['#include "main.c"\n', "#include nested too deeply (the limit is 200)"],
  [`int a = ${"{".repeat(2000)}`, "code is nested more than 1024 levels deep"],
  [
    `char *a = "${"x".repeat(8000)}" "${"y".repeat(1000)}";\n`,
    "trying to concatenate 9000-character string (8191 bytes max)",
  ],
  [
    `static inline void f0(void) {}\n${doubling.join("")}static void all(void) { f20(); }\n`,
    "inlining makes this function larger than 500000 calls",
  ],
  ["static char low(long wide) { return wide; }\n", "cast drops bits", "-v"],
];

class PartlyLockedFiles extends MemoryFiles {
  override read(path: string): Uint8Array {
    if (path.endsWith("locked.h")) throw new Error("permission denied");
    return super.read(path);
  }
}

test("every diagnostic of the catalogue is expected by a case", async () => {
  const unseen = new Map(CATALOGUE.map((kind) => [kind, vi.spyOn(kind as { wording: () => string }, "wording")]));
  // An entry counts only if the text that it has just made is what the case expects.
  const strikeOff = (expected: string) => {
    for (const [kind, spy] of unseen) {
      if (spy.mock.results.some(({ value }) => expected.includes(value))) unseen.delete(kind);
      spy.mockClear();
    }
  };
  for (const file of findCases(OWN_CASES)) {
    const testCase = parseTestCase(readFileSync(join(OWN_CASES, file), "utf8"), file);
    if (!testCase?.error) continue;
    await execute(testCase.command, OWN_CASES);
    strikeOff(testCase.error);
  }
  for (const [source, text, flags] of SHORT_CASES) {
    const engine = new Engine({ reader: new PartlyLockedFiles({ "main.c": source, "locked.h": "" }) });
    expect(engine.check(memoryUnit("main.c", flags)).reports.map((report) => report.text)).toContain(text);
    strikeOff(text);
  }
  vi.restoreAllMocks();
  expect([...unseen.keys()].map((kind) => `${kind.type}: ${kind.wording()}`)).toEqual([]);
});
