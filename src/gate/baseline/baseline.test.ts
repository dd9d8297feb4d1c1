import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RUNCHECKS, start } from "../../testing/built.ts";
import type { Files, Scratch } from "../../testing/scratch.ts";
import { cFunction, read, shown, wordTree } from "../../testing/word-checker.ts";

const OLD = cFunction("old", "bad(1);");

async function baselined(files: Files = { "d/a.c": OLD }): Promise<Scratch> {
  const tree = wordTree({ "d/runchecks.cfg": "", ...files });
  expect((await tree.run("baseline", "d")).status).toBe(0);
  return tree;
}

function entries(tree: Scratch, folder = "d"): string[] {
  return read(tree, `${folder}/runchecks.baseline`).split("\n").slice(3, -1);
}

describe("a known finding", () => {
  test("is one readable line beside the nearest config, and passes for a person and a build", async () => {
    const tree = await baselined({ "d/sub/a.c": OLD });
    expect(entries(tree)).toEqual(["sub/a.c | WORDS:BAD | old | bad word | bad(1);"]);
    expect(await tree.run("d")).toMatchObject({ status: 0, stderr: expect.stringContaining("1 suppressed") });
    expect(await tree.run("d/sub/a.c", "--", "-O2")).toMatchObject({ status: 0, stderr: "" });
    expect(shown(await tree.run("-n", "d"))).toEqual(["d/sub/a.c:3 BAD"]);
  });

  test.each<[string, Files]>([
    ["new lines above", { "d/a.c": `\n\n${cFunction("other")}${OLD}` }],
    ["reformatting", { "d/a.c": "void old(void) {\r\n  if (x)\r\n    bad( 1 );  \r\n}" }],
    ["a move to another file", { "d/a.c": "int x;\n", "d/b.c": OLD }],
    ["a new config further down", { "d/a.c": "", "d/sub/a.c": OLD, "d/sub/runchecks.cfg": "" }],
  ])("stays known after %s", async (_, files) => {
    const tree = await baselined();
    tree.write(files);
    expect((await tree.run("d")).status).toBe(0);
  });

  test("follows a renamed file, also when make checks that file alone", async () => {
    const tree = await baselined();
    renameSync(join(tree.root, "d/a.c"), join(tree.root, "d/b.c"));
    expect((await tree.run("d/b.c", "--")).status).toBe(0);
    await tree.run("baseline", "--prune", "d");
    expect((await tree.run("d")).status).toBe(0);
    await tree.run("baseline", "d");
    expect(entries(tree)).toEqual(["b.c | WORDS:BAD | old | bad word | bad(1);"]);
  });

  test.each<[string, Files, string]>([
    ["another of its type in its place", { "d/a.c": cFunction("old", "bad(2);") }, "d/a.c:3 BAD"],
    ["the same line in another function", { "d/a.c": cFunction("old") + cFunction("new", "bad(1);") }, "d/a.c:6 BAD"],
    ["a second copy of the line", { "d/a.c": cFunction("old", "bad(1);", "bad(1);") }, "d/a.c:4 BAD"],
    ["a copy of the file", { "d/0.c": OLD }, "d/0.c:3 BAD"],
  ])("does not let in %s", async (_, files, expected) => {
    const tree = await baselined();
    tree.write(files);
    const run = await tree.run("d");
    expect([run.status, shown(run)]).toEqual([1, [expected]]);
  });
});

describe("runchecks baseline", () => {
  const TWO = { "d/a.c": OLD, "d/b.c": cFunction("b", "ugly();") };
  const [A, B] = ["a.c | WORDS:BAD | old | bad word | bad(1);", "b.c | WORDS:UGLY | b | ugly word | ugly();"];

  test("over a part keeps the other entries, and those of checkers that did not run", async () => {
    const tree = await baselined(TWO);
    const other = "a.c | SPARSE:DECL | old | gone | gone";
    tree.write({ "d/a.c": "", "d/b.c": "", "d/runchecks.baseline": `${read(tree, "d/runchecks.baseline")}${other}\n` });
    await tree.run("baseline", "d/a.c");
    expect(entries(tree)).toEqual([other, B]);
  });

  test("--prune only removes and --append only adds", async () => {
    const tree = await baselined(TWO);
    rmSync(join(tree.root, "d/b.c"));
    tree.write({ "d/c.c": "bad\n" });
    await tree.run("baseline", "--prune", "d");
    expect(entries(tree)).toEqual([A]);
    tree.write({ "d/a.c": "" });
    await tree.run("baseline", "--append", "d");
    expect(entries(tree)).toEqual([A, "c.c | WORDS:BAD |  | bad word | bad"]);
  });

  test("turns checking on where there is no config, but not beside folders that have one", async () => {
    const tree = wordTree({ ...TWO, "e/a.c": OLD });
    await tree.run("baseline", "d");
    expect(entries(tree)).toEqual([A, B]);
    await tree.run("baseline", ".");
    expect(["d", "e", "."].map((folder) => existsSync(join(tree.root, folder, "runchecks.cfg")))).toEqual([
      true,
      false,
      false,
    ]);
  });

  test("writes nothing when a checker fails", async () => {
    const tree = await baselined(TWO);
    tree.write({ "d/a.c": "crash" });
    expect((await tree.run("baseline", "d")).status).toBe(2);
    expect(entries(tree)).toEqual([A, B]);
  });

  test("keeps odd file names and source text", async () => {
    const names = ["-a b.c", " #|$'\"\\é.c"];
    const tree = await baselined(Object.fromEntries(names.map((name) => [`d/${name}`, 'bad("\\|" | é\x1b) |\n'])));
    expect(entries(tree)).toHaveLength(2);
    expect((await tree.run("--fail-unused", "d")).status).toBe(0);
  });

  test("run several times at once loses no entry and leaves no other file", async () => {
    const names = ["a.c", "b.c", "c.c", "e.c"];
    const tree = wordTree({ "d/runchecks.cfg": "", ...Object.fromEntries(names.map((name) => [`d/${name}`, OLD])) });
    const runs = await Promise.all(names.map((name) => start(tree, [RUNCHECKS, "baseline", `d/${name}`])));
    expect(runs.map(({ exitCode }) => exitCode)).toEqual([0, 0, 0, 0]);
    expect(entries(tree).map((entry) => entry.split(" ")[0])).toEqual(names);
    expect(readdirSync(join(tree.root, "d")).sort()).toEqual([...names, "runchecks.baseline", "runchecks.cfg"]);
  });

  test("handles 100,000 entries", async () => {
    const lines = Array.from(
      { length: 100_000 },
      (_, index) => `f${index % 999}.c | WORDS:BAD | f | bad word | ${index}`,
    );
    const tree = wordTree({
      "d/runchecks.cfg": "",
      "d/a.c": OLD + cFunction("new", "bad(2);"),
      "d/runchecks.baseline": `runchecks-baseline 1\n${lines.join("\n")}\n${A}`,
    });
    expect(shown(await tree.run("d"))).toEqual(["d/a.c:7 BAD"]);
    await tree.run("baseline", "d/a.c");
    expect(entries(tree)).toHaveLength(100_002);
  });
});

describe("a baseline file", () => {
  const TEXT = "runchecks-baseline 1\né.c | WORDS:BAD | old | bad word | bad(1);\n";
  const check = (content: string | Uint8Array) =>
    wordTree({ "d/runchecks.cfg": "", "d/é.c": OLD, "d/runchecks.baseline": content }).run("--fail-unused", "d");

  test.each<[string, string | Uint8Array]>([
    ["CRLF", TEXT.replaceAll("\n", "\r\n")],
    ["a byte-order mark", `\ufeff${TEXT}`],
    ["Latin-1", Buffer.from(TEXT, "latin1")],
    ["UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["tabs and trailing blanks", TEXT.replaceAll(" ", "\t").replaceAll("\n", "  \n\n")],
    ["no final newline, in lower case", TEXT.trimEnd().toLowerCase()],
  ])("is read with %s", async (_, content) => {
    expect((await check(content)).status).toBe(0);
  });

  test.each([
    [TEXT.replace("1", "3"), ":1: this baseline has format version 3"],
    [TEXT.slice(21), ':1: expected "runchecks-baseline 1"'],
    [`${TEXT}<<<<<<< HEAD\n`, ":3: unresolved merge conflict"],
    [`${TEXT}a.c | WORDS:BAD\n`, ':3: expected "file | '],
  ])("that is damaged is an error with its line: %#", async (content, message) => {
    const run = await check(content);
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining(`d/runchecks.baseline${message}`) });
  });
});

test("baseline leaves the tree's shared config in scripts/ as it is", async () => {
  const tree = wordTree({ "d/a.c": OLD, "scripts/tool.c": OLD });
  const shared = read(tree, "scripts/runchecks.cfg");
  expect((await tree.run("baseline", "d", "scripts")).status).toBe(0);
  expect(read(tree, "scripts/runchecks.cfg")).toBe(shared);
  expect(entries(tree)).toHaveLength(1);
});
