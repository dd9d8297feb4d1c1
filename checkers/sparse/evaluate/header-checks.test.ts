import fc from "fast-check";
import { expect, test } from "vitest";
import { Engine } from "../engine/engine.ts";
import { engineWithImages, scratchImages } from "../testing/images.ts";
import { MemoryFiles, memoryUnit, showResult } from "../testing/support.ts";

/** Several give one name another meaning, and most depend on what has come before them. */
const HEADERS = [
  "typedef int word;",
  "typedef unsigned word;",
  "typedef long word;",
  "enum { N = 2 };",
  "enum { N = 3 };",
  "struct inner { int a[N]; };",
  "struct inner { word a, b; };",
  "union inner { int a; };",
  "struct __attribute__((noderef)) inner { int a, b; };",
  "struct outer { struct inner *link; word w; };",
  "struct outer { struct inner whole; int rest[]; };",
  "extern int table[];",
  "extern int table[2];",
  "static const int size = 8;",
  "_Static_assert(sizeof(struct inner) == 8);",
  "_Static_assert(sizeof(struct outer) >= 8);",
  "_Static_assert(sizeof(((struct outer *)0)->link->a) == 4);",
  "_Static_assert(sizeof(table) == 8);",
  "struct flags { word on : 1; int some : N; };",
  "struct aligned { _Alignas(N) char c; };",
  "static inline int f(struct outer *p) { int a[size]; _Static_assert(sizeof(p->w) == 4); return sizeof(&a); }",
];
const FILES = Object.fromEntries(HEADERS.map((text, index) => [`${index}.h`, `${text}\n`]));
const OWN = "static int g(struct outer *p) { return sizeof(*p) + f(p); }\n";

const included = fc.subarray([...HEADERS.keys()], { minLength: 6 });
const unit = fc.record({
  dropped: fc.array(fc.nat(HEADERS.length - 1), { maxLength: 3 }),
  added: fc.array(fc.tuple(fc.nat(HEADERS.length - 1), fc.nat(12)), { maxLength: 2 }),
  own: fc.constantFrom("", OWN, "struct inner { char a; };\n"),
  flags: fc.constantFrom("-m64", "-m64", "-m32", "-m64 -Wsparse-all", "-m64 -funsigned-bitfields"),
});

test("a verdict is reused only where the checks would come out the same", () => {
  const totals = { reports: 0, verdictHits: 0, restoredHits: 0 };
  const property = fc.property(included, fc.array(unit, { minLength: 8, maxLength: 8 }), (common, units) => {
    const reader = new MemoryFiles(FILES);
    const engine = new Engine({ reader });
    const images = scratchImages();
    for (const { dropped, added, own, flags } of units) {
      const headers = common.filter((index) => !dropped.includes(index));
      for (const [index, place] of added) headers.splice(place, 0, index);
      reader.write("main.c", headers.map((index) => `#include "${index}.h"\n`).join("") + own);
      const checked = memoryUnit("main.c", `--arch=mips -fwarn-after-errors ${flags}`);
      const [plain, reused, restored] = [
        engine.check(checked, false),
        engine.check(checked),
        engineWithImages(reader, images).check(checked),
      ];
      for (const result of [reused, restored]) {
        expect(showResult(result)).toEqual(showResult(plain));
        expect(result.withheld.toSorted()).toEqual(plain.withheld.toSorted());
      }
      totals.reports += plain.reports.length;
      totals.verdictHits += reused.counters.assertionHits ?? 0;
      totals.restoredHits += restored.counters.assertionHits ?? 0;
    }
  });
  fc.assert(property, { seed: 17, numRuns: 40 });
  expect(Math.min(...Object.values(totals))).toBeGreaterThan(100);
});

function secondUnit(first: string, second: string) {
  const reader = new MemoryFiles({
    "a.h": "struct a { struct b *next; long n; };\n_Static_assert(sizeof(struct a) == 16);\n",
    "b.h": "struct b { int m; };\n",
    "one.c": first,
    "two.c": second,
  });
  const engine = new Engine({ reader });
  engine.check(memoryUnit("one.c", "-m64"));
  return engine.check(memoryUnit("two.c", "-m64"));
}

test("a verdict holds whether or not a struct that is only pointed at is defined", () => {
  const result = secondUnit('#include "a.h"\n', '#include "b.h"\n#include "a.h"\n');
  expect(result.counters).toMatchObject({ assertionHits: 1, assertionMisses: 0 });
});

test("but not if its tag turns out to be a union's", () => {
  expect(showResult(secondUnit('#include "a.h"\n', 'union b { int m; };\n#include "a.h"\n'))).toEqual([
    "a.h:1:19: invalid tag applied to union b",
  ]);
});
