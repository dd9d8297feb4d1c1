import { expect, test } from "vitest";
import { fuzz } from "../../src/testing/fuzz.ts";
import { parseFailures, parseOutput } from "./output.ts";
import { meets, parseQuery, wordsOf } from "./query.ts";
import { parseRule } from "./rules.ts";

const RULE = "/// Text.\n// Options: --a\n// Requires: 1.0\nvirtual report, org\n@initialize:python@\n@@\nx = {}\n";

test("spatch's output gives findings with a place and a message", () => {
  const samples = [
    "a.c:3:1-4: WARNING: text\nother\n",
    "* TODO [[view:a.c::face=f::linb=1::colb=2::cole=3][text]]\n[[view:a.c::face=f::linb=4::colb=2::cole=3][more]]\n",
    "--- a.c\n+++ /tmp/b\n@@ -1,3 +1,3 @@ f\n a\n-b\n+c\n d\n\\ No newline at end of file\n",
  ];
  fuzz(samples, (text) => {
    for (const { line, message } of parseOutput(text, parseRule("r.cocci", RULE), "patch", String).findings) {
      expect([Number.isSafeInteger(line), message === ""]).toEqual([true, false]);
    }
  });
});

test("every exception that spatch tells of is put down to a file", () => {
  fuzz(['EXN: Common.Timeout in a.c\nEXN: Failure("x") in b.c\n'], (text) => {
    expect(parseFailures(text, ["a.c", "b.c"]).size > 0).toBe(/^EXN:/m.test(text));
  });
});

test("a rule always has a summary, and its own words meet a query", () => {
  fuzz([RULE], (text) => void expect(parseRule("r.cocci", text).summary).not.toBe(""));
  fuzz(["{a;{b,{c;d}};e}"], (text) => void expect(meets(parseQuery(text), wordsOf(text))).toBe(true));
});
