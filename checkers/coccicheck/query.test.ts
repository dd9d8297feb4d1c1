import { expect, test } from "vitest";
import { meets, parseQuery, wordsOf } from "./query.ts";

test.each([
  ["{a;{b,c}}", "a(c)", true],
  ["{a;{b,c}}", "ab + c", false],
  ["{a,b}", "b", true],
  ["", "", true],
  ["{a;b,c}", "", true],
  ["{a;b", "", true],
])("the query %j on %j gives %s", (query, source, expected) => {
  expect(meets(parseQuery(query), wordsOf(source))).toBe(expected);
});
