import { describe, expect, test } from "vitest";
import { cFunction, read, shown, wordTree } from "../testing/word-checker.ts";

const FILES = {
  "runchecks.cfg": "",
  "d/a.c": cFunction("f", "bad();"),
  "d/b.c": "ugly\n",
  "d/c.c": "",
  "e.c": "bad\n",
};

describe("--format", () => {
  test("gives console text and files from one run, with paths from the root in the files", async () => {
    const tree = wordTree(FILES);
    const run = await tree.runWith({ cwd: "d" }, "--format", "json:out/r.json", "--format=gitlab:q.json", "a.c");
    expect([run.status, run.stdout, shown(run)]).toEqual([1, "", ["a.c:3 BAD"]]);
    expect(JSON.parse(read(tree, "d/q.json"))[0].location.path).toBe("d/a.c");
    expect(JSON.parse(read(tree, "d/out/r.json"))).toMatchObject({
      checked: { words: ["d/a.c"] },
      findings: [{ file: "d/a.c", line: 3, checker: "words", type: "BAD", function: "f" }],
    });
  });

  test("keeps standard output for the one format that goes there", async () => {
    const run = await wordTree(FILES).run("--format", "sarif", "--summary", ".");
    expect(JSON.parse(run.stdout).runs[0].results).toHaveLength(3);
    expect(run.stderr).toMatch(/^ +2 +0 +2 +0 {2}WORDS:BAD$/m);
  });

  test("pretty puts the caret under the column, past tabs and accents", async () => {
    const tree = wordTree({ "a.c": '\t/* é */ # warning "\x1b[2J"\n' });
    expect((await tree.run("-f", "--run:sparse", "--format", "pretty", "a.c")).stderr.split("\n").slice(1, 3)).toEqual([
      '    1 |         /* é */ # warning "\\x1b[2J"',
      "      |                   ^~~~~~~",
    ]);
  });

  test("gives a build one report for each file", async () => {
    const tree = wordTree(FILES);
    for (const file of ["d/a.c", "e.c"]) await tree.run("--format", "json:out/%f.json", file, "--");
    expect(shown(await tree.run("merge", "out"))).toEqual(["d/a.c:3 BAD", "e.c:1 BAD"]);
  });

  test("lets no file name give a GitHub runner a command", async () => {
    const tree = wordTree({ "::error ##[x].c": "bad\n" });
    const { stderr } = await tree.runWith({ environment: { GITHUB_ACTIONS: "true" } }, "-f", ".");
    expect(stderr).toContain("WORDS:BAD");
    expect(stderr).not.toMatch(/^\s*::|##\[/m);
  });

  test.each([
    [["--format", "sarf"], "did you mean sarif?"],
    [["--format", "json", "--format", "junit"], "json and junit both write to stdout"],
    [["--format", "json:e.c/x"], "cannot write e.c/x"],
  ])("%j is an error", async (words, message) => {
    expect(await wordTree(FILES).run(...words, ".")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("merge", () => {
  async function sharded(files = {}) {
    const tree = wordTree({ ...FILES, ...files });
    for (const index of [1, 2, 3]) await tree.run("--shard", `${index}/3`, "--format", `json:${index}.json`, ".");
    return tree;
  }

  test("joins shards, in any order, into the report of a whole run", async () => {
    const tree = await sharded();
    const merged = await tree.run("merge", "3.json", "1.json", "2.json", "--format", "json");
    expect(merged.status).toBe(1);
    expect(JSON.parse(merged.stdout)).toEqual(JSON.parse((await tree.run("--format", "json", ".")).stdout));
    expect((await tree.run("merge", "-w", "1.json", "2.json", "3.json")).status).toBe(0);
  });

  test("fails on a shard that is missing, repeated, cut short or had a failure", async () => {
    const tree = await sharded({ "f.c": "crash" });
    tree.write({ "cut.json": read(tree, "1.json").slice(0, 50), "other.json": "[]" });
    const cases = {
      "1.json 3.json": "missing shard 2/3",
      "1.json 1.json 3.json": "shard 1/3 is in both 1.json and 1.json",
      "cut.json": "cut.json: not a complete JSON file",
      "other.json": "other.json: not a report written by --format json",
      "-w 1.json 2.json 3.json": "words failed on f.c",
    };
    for (const [words, message] of Object.entries(cases)) {
      const run = await tree.run("merge", ...words.split(" "));
      expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    }
  });
});
