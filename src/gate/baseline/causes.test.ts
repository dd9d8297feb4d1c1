import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findingsIn } from "../../testing/lint.ts";
import { scratchTree } from "../../testing/scratch.ts";
import { read } from "../../testing/word-checker.ts";

/** `baseline.txt` and `report.txt` are as the first release wrote them for `locks.c`. */
const released = (name: string) => readFileSync(new URL(`released/${name}`, import.meta.url), "utf8");
const SOURCE = released("locks.c");
const THIRD_LOCK = SOURCE.replace("mutex_unlock(c); /* the last */", "");
const OTHER_ARGUMENT = SOURCE.replace("void __iomem *first", "void *first").replace(
  "void *second",
  "void __iomem *second",
);
const OTHER_SPACE = SOURCE.replace("void __iomem *first", "void __user *first");

function releasedTree() {
  const files = { "runchecks.cfg": "run sparse\n", "runchecks.baseline": released("baseline.txt"), "locks.c": SOURCE };
  const tree = scratchTree({ ".git/HEAD": "", ...files });
  const findingsWith = async (source: string) => {
    tree.write({ "locks.c": source });
    return findingsIn((await tree.run(".")).stderr);
  };
  return { tree, findingsWith };
}

test("a baseline of format 1 accepts all that it did", async () => {
  const { tree, findingsWith } = releasedTree();
  expect(await tree.run("--fail-unused", ".")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("2 suppressed"),
  });
  for (const source of [THIRD_LOCK, OTHER_ARGUMENT, OTHER_SPACE]) expect(await findingsWith(source)).toEqual([]);
});

test("once it is migrated, another lock, argument or address space is new", async () => {
  const { tree, findingsWith } = releasedTree();
  await tree.run("baseline");
  const migrated = read(tree, "runchecks.baseline");
  expect(migrated).toContain("runchecks-baseline 2\n");
  expect(migrated.match(/(?<=\\for ).*?(?= \|)/g)).toEqual(["argument 1, __iomem", "a", "b"]);
  expect(await findingsWith(SOURCE)).toEqual([]);
  await tree.run("baseline");
  expect(read(tree, "runchecks.baseline")).toBe(migrated);
  expect(await findingsWith(THIRD_LOCK)).toEqual(["locks.c:18 CONTEXT"]);
  expect(await findingsWith(OTHER_ARGUMENT)).toEqual(["locks.c:15 ADDRESS_SPACE"]);
  expect(await findingsWith(OTHER_SPACE)).toEqual(["locks.c:15 ADDRESS_SPACE"]);
  // To mend one of two leaks makes the other no newer.
  expect(await findingsWith(SOURCE.replace("/* the last */", "mutex_unlock(a);"))).toEqual([]);
});

test("a report of the first release is merged whole", async () => {
  const { status, stdout } = await scratchTree({ "old.json": released("report.txt") }).run(
    "merge",
    "old.json",
    "--format",
    "json",
  );
  expect(JSON.parse(stdout)).toMatchObject(JSON.parse(released("report.txt")));
  expect(status).toBe(1);
});
