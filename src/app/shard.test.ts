import { expect, test } from "vitest";
import { scratchTree } from "../testing/scratch.ts";

const NAMES = Array.from({ length: 12 }, (_, index) => `f${index}.c`);
const FILES = {
  ".git/HEAD": "",
  "runchecks.cfg": "run sparse\n",
  ...Object.fromEntries(NAMES.map((name) => [name, "#warning here\n"])),
};

function filesIn({ stderr }: { stderr: string }): string[] {
  return stderr.match(/^f\d+\.c/gm) ?? [];
}

test("shards cover every file once, and do not move with the checkout or with other files", async () => {
  const tree = scratchTree(FILES);
  const shards = [];
  for (const index of [1, 2, 3]) shards.push(filesIn(await tree.run("--shard", `${index}/3`, ".")));
  expect(shards.flat().sort()).toEqual([...NAMES].sort());
  expect(shards.map((files) => files.length)).not.toContain(0);
  const elsewhere = scratchTree({ ...FILES, "added.c": "" });
  expect(filesIn(await elsewhere.run("--shard=2/3", "."))).toEqual(shards[1]);
});

test("merge joins the parts, and fails if one is missing", async () => {
  const tree = scratchTree(FILES);
  for (const index of [1, 2]) await tree.run("--shard", `${index}/2`, "--format", `json:${index}.json`, ".");
  const whole = await tree.run("merge", "1.json", "2.json");
  expect(`${whole.stdout}${whole.stderr}`.match(/^f\d+\.c/gm)?.sort()).toEqual([...NAMES].sort());
  expect(await tree.run("merge", "1.json")).toMatchObject({ status: 2, stderr: expect.stringContaining("2/2") });
});

test.each(["0/3", "4/3", "1", "a/b"])("--shard %s is refused", async (value) => {
  const result = await scratchTree(FILES).run("--shard", value, ".");
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("--shard takes I/N") });
});
