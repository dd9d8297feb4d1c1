import { afterEach, expect, test, vi } from "vitest";
import { checkInMemory, MemoryFiles, memoryUnit, showResult } from "../testing/support.ts";
import { Engine } from "./engine.ts";

afterEach(() => {
  vi.useRealTimers();
});

const UNIQUE = "#define CAT(a, b) a##b\n#define JOIN(a, b) CAT(a, b)\n#define UNIQUE JOIN(name, __COUNTER__)\n";
const undeclared = (name: string) => `symbol '${name}' was not declared. Should it be static?`;

test("a name made with __COUNTER__ has each unit's own number in diagnostics", () => {
  const reader = new MemoryFiles({
    "a.h": `${UNIQUE}int UNIQUE;\n`,
    "one.c": '#include "a.h"\n',
    "two.c": 'static int skipped = __COUNTER__;\n#include "a.h"\n',
  });
  const engine = new Engine({ reader });
  expect(showResult(engine.check(memoryUnit("one.c")))).toEqual([`a.h:4:5: ${undeclared("name0")}`]);
  const second = engine.check(memoryUnit("two.c"));
  expect(showResult(second)).toEqual([`a.h:4:5: ${undeclared("name1")}`]);
  expect(second.counters.preprocessHits).toBeGreaterThan(0);
});

test("such a name is the same as one that the source spells out", () => {
  expect(showResult(checkInMemory({ "main.c": `${UNIQUE}extern int name0;\nint UNIQUE;\n` }))).toEqual([]);
});

test("a type error silences the warnings of its own function only", () => {
  const source = "static void f(void) { nothing; int *p = 0; }\nstatic void g(void) { int *p = 0; }\n";
  expect(checkInMemory({ "main.c": source }).reports.map(({ type, place }) => `${place.line} ${type}`)).toEqual([
    expect.stringMatching(/^1 /),
    "2 NON_POINTER_NULL",
  ]);
});

test("files are looked at once in a run, and again in the next", () => {
  const reader = new MemoryFiles({ "a.h": "#warning old\n", "main.c": '#include "a.h"\n' });
  const engine = new Engine({ reader });
  const warning = (runStart: number) => engine.check(memoryUnit("main.c"), true, runStart).reports[0].text;
  vi.setSystemTime(2000);
  expect(warning(1000)).toBe("old");
  reader.write("a.h", "#warning new\n");
  expect(warning(1000)).toBe("old");
  expect(warning(2000)).toBe("new");
});

test("an internal error names the file, and the next unit is checked", () => {
  const reader = new MemoryFiles({ "a.h": "int a;\n", "main.c": '#include "a.h"\n' });
  const engine = new Engine({ reader });
  vi.spyOn(reader, "state").mockImplementationOnce(() => {
    throw new TypeError("broken");
  });
  expect(showResult(engine.check(memoryUnit("main.c")))).toEqual(["internal error while checking main.c: broken"]);
  expect(showResult(engine.check(memoryUnit("main.c")))).toEqual([`a.h:1:5: ${undeclared("a")}`]);
});
