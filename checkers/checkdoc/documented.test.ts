import { expect, test } from "vitest";
import { documentedParts } from "./documented.ts";

const TEXT = `/**
 * f() - does
 */
int f(int a,
      int b)
{
	return 1;
}

/**
 * struct s - holds
 */
struct s
{
	int member;
};

int undocumented;
`;

test.each([
  ["return 1", true],
  ["undocumented", true],
  ["does", false],
  ["int b", false],
  ["member", false],
])("an edit to '%s' leaves the parts the same: %s", (word, isSame) => {
  expect(`${documentedParts(TEXT.replace(word, "other"))}` === `${documentedParts(TEXT)}`).toBe(isSame);
});
