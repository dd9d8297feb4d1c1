import fc from "fast-check";
import { expect, test } from "vitest";
import { Engine } from "../engine/engine.ts";
import { MemoryFiles, memoryUnit, showResult } from "../testing/support.ts";

const PRELUDE = `void *memset(void *, int, unsigned long); void use(long);
struct box { int *p; char c; }; int table[2]; char byte;
static inline int *same(int *p) { return p; }
static inline int *one_of(int *a, int *b, int c) { if (c) return a; return b; }
static inline int second(int *p) { return p[1]; }
static inline void keep(struct box *b, int *p) { b->p = p; }
static inline int shifted(int n) { return 1 << (n + 1); }
`;

const pointer = fc.constantFrom(
  ..."p|q|&x|table|table + 1|table + n|(int *)&byte|b.p|o->p|(int *)(long)&x|(int *)c|&(int){ 1 }".split("|"),
  ..."same(&x)|same(q)|one_of(&x, p, 1)|one_of(p, q, n)|n ? &x : p|({ int *t = &x; t; })|(use(0), &x)".split("|"),
);
const number = fc.constantFrom("n", "k", "40", "3", "n & 31", "n & 63", "o->c", "x", "200000", "-1");
const statement = fc.oneof(
  fc
    .tuple(fc.constantFrom("q = @;", "b.p = @;", "o->p = @;", "keep(&b, @);", "b = (struct box){ @ };"), pointer)
    .map(([form, value]) => form.replace("@", value)),
  fc
    .tuple(fc.constantFrom("use(*(@));", "use((@)[1]);", "(@)[-1] = 1;", "use(second(@));", "use((int)(@));"), pointer)
    .map(([form, value]) => form.replace("@", value)),
  fc
    .tuple(
      fc.constantFrom("n = @;", "o->c = @;", "use(k << (@));", "x >>= @;", "use(shifted(@));", "memset(p, 0, @);"),
      number,
    )
    .map(([form, value]) => form.replace("@", value)),
  fc.constantFrom("q++;", "q += 2;", "b.p--;"),
);
// With the jumps, the statements run in the reverse of their order in the text.
const body = fc.tuple(fc.array(statement, { minLength: 1, maxLength: 3 }), fc.boolean()).map(([lines, isReversed]) =>
  isReversed
    ? `goto l0; ${lines
        .map((line, index) => `l${index}: ${line} goto l${index + 1};`)
        .reverse()
        .join(" ")} l${lines.length}:;`
    : lines.join(" "),
);

test("leaving out the IR loses no finding", () => {
  const reader = new MemoryFiles({});
  const engine = new Engine({ reader });
  const texts = new Set<string>();
  const property = fc.property(fc.array(body, { minLength: 40, maxLength: 40 }), (bodies) => {
    const head = "(int *p, struct box *o, int n, int k, char c) { int x = k, *q = p; struct box b = { p };";
    reader.write("main.c", PRELUDE + bodies.map((text, index) => `static void f${index}${head} ${text} }\n`).join(""));
    const shown = (flags: string) =>
      showResult(engine.check(memoryUnit("main.c", `-m64 -Wno-decl -fmax-warnings=unlimited ${flags}`)));
    // A flag for a pass asks for the IR.
    const expected = shown("-fmem2reg");
    expect(shown("")).toEqual(expected);
    for (const line of expected) texts.add(line.split(" ").slice(1, 4).join(" "));
  });
  fc.assert(property, { seed: 17, numRuns: 60 });
  expect([...texts].sort()).toEqual([
    "cast truncates bits",
    "invalid access below",
    "invalid access past",
    "memset with byte",
    "non size-preserving integer",
    "non size-preserving pointer",
    "shift count is",
    "shift too big",
  ]);
});
