import { describe, expect, test } from "vitest";
import { contextFor, jobFor } from "../../../src/testing/kernel-tools.ts";
import { scratchTree } from "../../../src/testing/scratch.ts";
import { LinedText, replaced } from "../../support/edits.ts";
import { sparse } from "../checker.ts";

const NULL = "#define NULL ((void *)0)\n";

/** The text with every fix made, and whether each is safe. */
async function repaired(source, flags = []) {
  const tree = scratchTree({ "a.c": source, "null.h": NULL });
  const job = { ...jobFor("sparse", tree, "a.c", ["-Wno-decl", "-Wconstant-suffix", ...flags]) };
  const [{ findings }] = await sparse.check([job], contextFor(tree));
  const lined = new LinedText(source);
  const fixes = findings.flatMap(({ fix }) => fix ?? []);
  const replacements = fixes.flatMap(({ edits }) => edits.map((edit) => lined.replacement(edit)));
  return { text: replaced(source, replacements), safe: fixes.map(({ isSafe }) => isSafe), count: findings.length };
}

describe.each([[[]], [["-fmacro-backtrace"]]])("with %j", (flags) => {
  test.each([
    ["int *p = 0;", "int *p = NULL;"],
    ["int *p = (0), *q = 0L, *r = '\\0';", "int *p = (NULL), *q = NULL, *r = NULL;"],
    ["int f(int *p, int n) { return p == 0 || f(0, 0); }", "int f(int *p, int n) { return p == NULL || f(NULL, 0); }"],
    ["int *f(int *p) { return *p ? 0 : p; }", "int *f(int *p) { return *p ? NULL : p; }"],
    ["int f(int *p, int n) { return n && 0 != p; }", "int f(int *p, int n) { return n && NULL != p; }"],
    ["\t/* é😀 */\tint *p = 0;", "\t/* é😀 */\tint *p = NULL;"],
    ["int f() { return 0; }", "int f(void) { return 0; }"],
    ["int f( )\n{ return 0; }", "int f(void)\n{ return 0; }"],
    ["int f(/* none */) { return 0; }", "int f(void/* none */) { return 0; }"],
    ["long a = 0x100000000, b = 4294967296u;", "long a = 0x100000000L, b = 4294967296UL;"],
    ["unsigned long a = 0xffffffff00000000;", "unsigned long a = 0xffffffff00000000UL;"],
    ["extern int *f(void) { return NULL; }", "int *f(void) { return NULL; }"],
    ["const int const a = 1;", "const int a = 1;"],
    ["struct { int a; } s = { a: 1 };", "struct { int a; } s = { .a = 1 };"],
    ["int a[3] = { [2] 1 };", "int a[3] = { [2] = 1 };"],
    ["void f(void) { goto out; out: }", "void f(void) { goto out; out: ; }"],
  ])("%j is mended safely", async (source, expected) => {
    const { text, safe } = await repaired(`${NULL}${source}\n`, flags);
    expect(text).toBe(`${NULL}${expected}\n`);
    expect(safe).not.toContain(false);
    expect((await repaired(text, flags)).count).toBe(0);
  });

  test.each([
    ["#define SET(a, b) a = b\nint *SET(p, 0);", "#define SET(a, b) a = b\nint *SET(p, NULL);"],
    ["void f(int callback());", "void f(int callback(void));"],
    ["void f() {}\nvoid g(void) { f(1); }", "void f(void) {}\nvoid g(void) { f(1); }"],
    ["extern int a = 1;", "int a = 1;"],
  ])("%j has an unsafe fix", async (source, expected) => {
    expect(await repaired(`${NULL}${source}\n`, flags)).toMatchObject({ text: `${NULL}${expected}\n`, safe: [false] });
  });

  test.each([
    "int *p = 0;",
    `int *p = 0;\n${NULL}`,
    'int *p = 0;\n#include "null.h"',
    `${NULL}#undef NULL\nint *p = 0;`,
    `${NULL}#define NONE 0\nint *p = NONE;`,
    `${NULL}#define FIRST(a) 0\nint *p = FIRST(0);`,
    `${NULL}#define PAIR(a, b) { a, b }\nstruct { int *a; int b; } s = PAIR(0, 0);`,
    `${NULL}int *p = 0 * 1, *q = (int)0, *r = -0, *s = 0 ? 0 : 0, *t = (int)(0), *u = (0) + 0;`,
    "#define BIG 0x100000000\nlong a = BIG;",
    "#define CONST const\nCONST int const a = 1;",
    "extern int a = 1, b;",
  ])("%j has a finding and no fix", async (source) => {
    const { safe, count } = await repaired(`${source}\n`, flags);
    expect([safe, count > 0]).toEqual([[], true]);
  });
});

test("NULL may come from a header", async () => {
  expect((await repaired('#include "null.h"\nint *p = 0;\n')).text).toContain("p = NULL");
});

test("a last line is ended as the others are", async () => {
  expect((await repaired("int a;\r\nint b;")).text).toBe("int a;\r\nint b;\r\n");
});

test.each([
  ['const char *\nf(int a, int b)\n{ return ""; }', true],
  ["int a[] = { 1, 2 };", true],
  ["struct { int a, b; } s;", true],
  ["int (*hook)(int a, int b);", true],
  ["int a, b;", false],
  ["int a = 1, *b;", false],
  ["int __attribute__((weak)) a;", false],
  ["#define TWO(name) int other; int name\nTWO(a);", false],
])("%j can be made static: %j", async (source, can) => {
  const { text, safe } = await repaired(`${source}\n`, ["-Wdecl"]);
  expect([text, safe]).toEqual(can ? [`static ${source}\n`, [false]] : [`${source}\n`, []]);
});
