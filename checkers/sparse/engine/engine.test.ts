import { afterEach, expect, test, vi } from "vitest";
import { Limit } from "../language/limits.ts";
import { checkInMemory, MEMORY_ROOT, MemoryFiles, memoryUnit, showResult } from "../testing/support.ts";
import { Engine } from "./engine.ts";

afterEach(() => {
  vi.useRealTimers();
});

const undeclared = (name: string) => `symbol '${name}' was not declared. Should it be static?`;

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

test.each([
  ["a guard", '#include "g.h"\n#include "sub/g.h"', ["g.h", "sub/g.h"], []],
  ["#pragma once", '#include "o.h"\n#include "o.h"', ["o.h"], []],
  ["__has_include", '#if __has_include("g.h") && __has_include(<no.h>)\n#endif', ["g.h"], ["first/no.h", "last/no.h"]],
  ["#include_next", "#include <n.h>", ["first/n.h", "last/n.h"], []],
  ["a search", '#include "l.h"', ["last/l.h"], ["l.h", "first/l.h"]],
  ["a missing header", '#include "g.h"\n#include <no.h>', ["g.h"], ["first/no.h", "last/no.h"]],
  ["a limit", '#include "g.h"\n#include "large.h"', ["g.h", "large.h"], []],
])("every path that matters to %s is listed, with reuse too", (_, text, read, missing) => {
  const guarded = "#ifndef G\n#define G\n#endif\n";
  const reader = new MemoryFiles({
    "main.c": '#include "a.h"\n',
    "a.h": `${text}\n`,
    "g.h": guarded,
    "sub/g.h": guarded,
    "o.h": "#pragma once\n",
    "large.h": text.includes("large") ? new Uint8Array(Limit.FileBytes + 1) : "",
    "first/n.h": "#include_next <n.h>\n",
    "last/n.h": "",
    "last/l.h": "",
    "last/forced.h": "",
  });
  const engine = new Engine({ reader });
  const absolute = (names: string[]) => names.map((name) => `${MEMORY_ROOT}/${name}`);
  for (const reuse of [true, true, false]) {
    const result = engine.check(memoryUnit("main.c", "-Ifirst -Ilast -include forced.h"), reuse);
    expect(result.read).toEqual(absolute(["main.c", "last/forced.h", "a.h", ...read]));
    expect(result.missing).toEqual(absolute(["forced.h", "first/forced.h", ...missing]));
  }
});

test("a unit whose own file cannot be read depends on that file", () => {
  expect(checkInMemory({})).toMatchObject({ failure: { cause: "unreadable" }, read: [`${MEMORY_ROOT}/main.c`] });
});
