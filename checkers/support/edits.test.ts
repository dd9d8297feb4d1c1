import fc from "fast-check";
import { expect, test } from "vitest";
import { narrowed, replaced, ToolText } from "./edits.ts";

test.each([
  ["a=b;", "a = b;", true],
  ["f(); // teh", "f(); /* the */", true],
  ["/*\n * one\n * teh\n */", "/*\n * one\n * the\n */", true],
  ["#define A(x) x+ \\\n 1", "#define A(x) x + \\\n 1", true],
  ['f("teh");', 'f("the");', false],
  ["a - -b;", "a --b;", false],
  ["#define A (x)", "#define A(x)", false],
  ["#include <a-b.h>", "#include <a - b.h>", false],
  ["#define A \\\n x \\\n if (y) z", "#define A \\\n x \\\n if (y)\n z", false],
  ["if (a) // why\n{", "if (a) // why {", false],
])("%j and %j are the same code: %j", (before, after, isSame) => {
  const [old, changed] = [before, after].map((text) => `int first;\n${text}\nint last;\n`);
  const change = narrowed(old, { start: 0, end: old.length, text: changed });
  expect(new ToolText(Buffer.from(old)).keepsCode([change])).toBe(isSame);
});

test("a narrowed change has the same result, through positions too", () => {
  const text = fc.array(fc.constantFrom("a", "b", " ", "\n", "😀", "😁")).map((parts) => parts.join(""));
  const holds = (old, changed) => {
    const source = new ToolText(Buffer.from(old));
    const edit = source.edit(narrowed(old, { start: 0, end: old.length, text: changed }));
    expect([replaced(old, [source.replacement(edit)]), edit.text.isWellFormed()]).toEqual([changed, true]);
  };
  fc.assert(fc.property(text, text, holds), { seed: 1 });
});
