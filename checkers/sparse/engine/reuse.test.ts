/** What is made with `__COUNTER__` is a placeholder under reuse. Here it has every role that later stages can give it. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { engineWithImages, scratchImages } from "../testing/images.ts";
import { checkInMemory, MemoryFiles, memoryUnit, showResult } from "../testing/support.ts";
import { Engine } from "./engine.ts";

const COMMON = `#define CAT(a, b) a##b
#define JOIN(a, b) CAT(a, b)
#define NEW(stem) JOIN(stem, __COUNTER__)
#define ID(a) a
#define STR(a) #a
#define SHOW(a) STR(a)
`;
const SKIP_ONE = "#if __COUNTER__\n#endif\n";

/** Macro bodies, in which `N` is the name and `F` is one for a function. */
const ROLES = [
  "int N;",
  "extern int N;",
  "static long N = 1;",
  "typedef int *N; static N F(void) { return 0; }",
  "struct N { int a; }; static int F(struct N *p) { return p; }",
  "static int F(void) { struct { int *N; } s = { .N = 0 }; return s.N; }",
  "enum { N = 40 }; static int F(int a) { return a << N; }",
  "static inline int N(int a) { return 1 << a; } static int F(void) { return N(40); }",
  "static const int N = 40; static inline int F(void) { return 1 << N; }",
  "static int F(int a) { if (a) goto N; a++; N: return a; }",
  "static void F(void) { goto N; }",
  "static void F(void) { N: ; }",
  "static int F(void) { int N = 0; { int N = 1; return N; } }",
  "static int F(void) { return N(1); }",
  "static int F(int __attribute__((noderef, address_space(N))) *p) { return *p; }",
  "static int N; static void F(void) __attribute__((context(N, 0, 1))) { }",
  "static int N; static void F(int a) { __context__(&N, 1); if (a) return; __context__(&N, -1); }",
  "void N(int *); void spin_unlock(int *); static void F(int *p) { N(p); spin_unlock(p); }",
  "static int F(void) { return sizeof(N); }",
  "int int N N;",
  "static int *N = __COUNTER__;",
  "static char N[__COUNTER__ - 4]; _Static_assert(sizeof(N) > 2, SHOW(N));",
  "int F(int a) { switch (a) { case __COUNTER__: case 5: return a << (__COUNTER__ * 4); } return 0; }",
  'void F(void) { asm volatile(SHOW(__COUNTER__) ": nop\\n" SHOW(.long N "M") : : "i"(__COUNTER__)); }',
  'const void *F(void) { static const char s[3] = SHOW(N); return s[0] ? SHOW(N) L"w" SHOW(N) : 0; }',
  "const char *F(void) { return SHOW(SHOW(N)); }",
  "const char *F(void) { return (SHOW(ID(\\)__COUNTER__)); }",
];
const STEMS = ["n", "n1", "dev_lock", "__builtin_bswap1", "_Float1", "__int12"];

const name = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...STEMS).map((stem) => `NEW(${stem})`) },
  fc.constantFrom("n2", "n4", "n10", "n12", "JOIN(NEW(n), 2)"),
);
// The #include ends the stretch, so that each use is reused or not by itself.
const use = fc
  .tuple(fc.nat(ROLES.length - 1), name, fc.nat(999))
  .map(([role, made, id]) => `ROLE${role}(${made}, f${id})\n#include "empty.h"\n`);
const uses = fc.array(use, { minLength: 1, maxLength: 4 }).map((lines) => lines.join(""));
const ROLE_MACROS = ROLES.map((body, role) => `#define ROLE${role}(N, F) ${body}\n`).join("");
const unit = fc.record({
  skipped: fc.nat(8),
  headers: fc.shuffledSubarray(["a.h", "b.h", "a.h"], { minLength: 1 }),
  own: uses,
  flags: fc.constantFrom("-Wcontext=precise", "-Wcontext=precise -Wshadow", "-Wcontext", "--emit=ir"),
});

test("reuse changes no diagnostic and no IR, whatever the counter is used for", () => {
  const totals = { reports: 0, declarationHits: 0, restoredHits: 0 };
  const property = fc.property(uses, uses, fc.array(unit, { minLength: 5, maxLength: 5 }), (first, second, units) => {
    const reader = new MemoryFiles({ "common.h": COMMON + ROLE_MACROS, "empty.h": "", "a.h": first, "b.h": second });
    const engine = new Engine({ reader });
    const images = scratchImages();
    for (const { skipped, headers, own, flags } of units) {
      reader.write("main.c", SKIP_ONE.repeat(skipped) + headers.map((path) => `#include "${path}"\n`).join("") + own);
      const checked = memoryUnit("main.c", `--arch=mips -include common.h -fwarn-after-errors ${flags}`);
      const { counters, ...reused } = engine.check(checked);
      expect({ ...engine.check(checked, false), counters }).toEqual({ ...reused, counters });
      const restored = engineWithImages(reader, images).check(checked);
      expect({ ...restored, counters }).toEqual({ ...reused, counters });
      totals.restoredHits += restored.counters.declarationHits;
      expect(reused.failure).toBeUndefined();
      totals.reports += reused.reports.length;
      totals.declarationHits += counters.declarationHits;
    }
  });
  fc.assert(property, { seed: 10, numRuns: 50 });
  expect(totals.reports).toBeGreaterThan(1000);
  expect(totals.declarationHits).toBeGreaterThan(200);
  expect(totals.restoredHits).toBeGreaterThan(200);
});

/** Checks a unit that includes `header` after another unit has done so with the counter at another value. */
function secondUnit(header: string) {
  const reader = new MemoryFiles({
    "a.h": COMMON + header,
    "one.c": '#include "a.h"\n',
    "two.c": `${SKIP_ONE}#include "a.h"\n`,
  });
  const engine = new Engine({ reader });
  engine.check(memoryUnit("one.c", "-Wcontext=precise"));
  return engine.check(memoryUnit("two.c", "-Wcontext=precise"));
}

test("a made name has each unit's own number in diagnostics", () => {
  const result = secondUnit("int NEW(name);\n");
  expect(showResult(result)).toEqual(["a.h:7:5: symbol 'name1' was not declared. Should it be static?"]);
  expect(result.counters).toMatchObject({ preprocessMisses: 0, declarationMisses: 0 });
});

test("a made label keeps no function from being reused", () => {
  const header = "#define SKIP(to) goto to; to:\nstatic inline void f(void) { SKIP(NEW(label)); }\n";
  expect(secondUnit(header).counters).toMatchObject({ preprocessMisses: 0, declarationMisses: 0 });
});

test("nor does the counter in an asm statement", () => {
  const header = 'static inline void f(void) { asm(SHOW(__COUNTER__) ":" SHOW(NEW(b) "M") : : "i"(__COUNTER__)); }\n';
  expect(secondUnit(header).counters).toMatchObject({ preprocessMisses: 0, declarationMisses: 0 });
});

test("a made name is the same as one that the source spells out, at the cost of parsing its stretch", () => {
  const result = secondUnit(`extern int name1;${"extern int other;".repeat(100)}\nint NEW(name);\n`);
  expect(showResult(result)).toEqual([]);
  expect(result.counters).toMatchObject({ preprocessMisses: 0, declarationMisses: 1 });
});

test("the lock analysis sees the true text of a made name", () => {
  const source = (callee: string) => `${COMMON}void spin_unlock(int *);
#define USE(take) void take(int *); static void f(int *p, int a) { if (a) take(p); if (a) spin_unlock(p); }
USE(${callee})
`;
  const shown = (callee: string) => showResult(checkInMemory({ "main.c": source(callee) }, "-Wcontext=precise"));
  expect(shown("NEW(dev_lock)")).toEqual(shown("dev_lock0"));
  expect(shown("NEW(dev_lock)")).not.toEqual(shown("dev_use0"));
});
