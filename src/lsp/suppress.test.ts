import { expect, test } from "vitest";
import { LinedText, replaced } from "../../checkers/support/edits.ts";
import { interpret } from "../config/directives.ts";
import { parseYaml } from "../config/yaml-format.ts";
import { inlineIgnoresOf } from "../gate/ignore-comments.ts";
import { outlineOf } from "../workspace/outline.ts";
import { exceptRule, ignoreComment } from "./suppress.ts";

const finding = (line) => ({ file: "/tree/a b.c", line, checker: "sparse", type: "NULL" });

test.each([
  ["#define A \\\n\tHERE \\\n\t+ 1\n", /A \\\n\t\/\*.*\*\/ \\\n\tHERE/],
  ["/*\n * HERE\n */\n", /^\/\*\n \* runchecks-ignore .*reason\n \* HERE/],
])("a comment in %j covers the line, and breaks nothing", (text, expected) => {
  const changed = replaced(
    text,
    [ignoreComment(finding(2), new LinedText(text))].flatMap((each) => each ?? []),
  );
  expect(changed).toMatch(expected);
  const [{ firstCovered, lastCovered }] = inlineIgnoresOf(outlineOf(changed)).ignores;
  expect([firstCovered <= 3, lastCovered >= 3]).toEqual([true, true]);
});

test.each([
  ["", []],
  ["# ours\nrun: [sparse]\ncheckers:\n  Sparse:\n", []],
  ["checkers:\n  sparse:\n    except:\n      null: [b.c] # old\n", ["b.c"]],
  ["checkers:\n  sparse:\n    except:\n      NULL: b.c c.c\n", ["b.c", "c.c"]],
])("the YAML config %j gets its exception, and keeps its comments", async (text, others) => {
  const config = "/tree/runchecks.yaml";
  const changed = replaced(text, [await exceptRule(finding(1), config, new LinedText(text))]);
  const { suppressions = [] } = interpret(parseYaml(changed, config)).checkers.get("sparse") ?? {};
  expect(suppressions.map(({ type, files }) => `${type} ${files}`)).toEqual(
    [...others, "a b.c"].map((name) => `NULL ${name}`),
  );
  expect(changed.match(/#.*/g)).toEqual(text.match(/#.*/g));
});
