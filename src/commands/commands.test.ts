import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { read, shown, wordTree } from "../testing/word-checker.ts";

describe("init", () => {
  test("writes a config under which the folder passes and other faults fail", async () => {
    const tree = wordTree({ "d/a.c": "bad\nbad\n", "d/sub/#b c[1].c": "bad ugly\n", "d/clean.c": "" });
    expect((await tree.run("init", "d")).status).toBe(0);
    expect(read(tree, "d/runchecks.cfg").split("checker words")[1]).toBe(`

# 3 findings, such as: bad word
except BAD a.c "sub/#b c[1].c"

# 1 finding: ugly word
except UGLY "sub/#b c[1].c"
`);
    expect((await tree.run("--fail-unused", "d")).status).toBe(0);
    tree.write({ "d/a.c": "bad ugly\n", "d/clean.c": "bad\n" });
    expect(shown(await tree.run("d"))).toEqual(["d/a.c:1 UGLY", "d/clean.c:1 BAD"]);
  });

  test("covers a header that one subfolder takes from another, and keeps the choice of checkers", async () => {
    const tree = wordTree({ "d/one/a.c": '#include "../two/b.h"\n', "d/two/b.h": "#warning old\n" });
    await tree.run("init", "--run:sparse", "d");
    expect(read(tree, "d/runchecks.cfg")).toMatch(/^run sparse$[\s\S]*^except \w+ two\/b.h$/m);
    expect(await tree.run("d")).toMatchObject({ status: 0, stderr: expect.stringContaining("1 suppressed") });
  });

  test("replaces no config, and writes none after a failure", async () => {
    const tree = wordTree({ "d/a.c": "bad\n", "d/runchecks.yaml": "", "e/a.c": "crash" });
    for (const folder of ["d", "e"]) {
      expect((await tree.run("init", folder)).status).toBe(2);
      expect(existsSync(join(tree.root, folder, "runchecks.cfg"))).toBe(false);
    }
  });
});

test("config prints the rules of a file as YAML, each with its origin", async () => {
  const tree = wordTree({
    "runchecks.cfg": "line_len 90\nchecker words\npervasive UGLY\n",
    "d/runchecks.cfg": "line_len 80\nchecker words\nexcept BAD a.c other.c *.h\n",
    "d/a.c": "",
  });
  const config = parse((await tree.run("config", "d/a.c")).stdout);
  expect(config).toMatchObject({ checked: true, run: { value: ["words"], from: "scripts/runchecks.cfg:4" } });
  expect(config.checkers.checkpatch.line_len).toEqual({ value: 80, from: "d/runchecks.cfg:1" });
  expect(config.checkers.words).toMatchObject({
    pervasive: [{ type: "UGLY", from: "runchecks.cfg:3" }],
    except: ["a.c", "*.h"].map((files) => ({ type: "BAD", files, from: "d/runchecks.cfg:3" })),
  });
});

test("explain takes a tag as it is printed, and suggests a near name", async () => {
  const tree = wordTree({});
  expect((await tree.run("explain", "WORDS:UGLY:")).stdout).toContain("ugly word    (scripts/runchecks.cfg:3)");
  expect(await tree.run("explain", "ugli")).toMatchObject({
    status: 2,
    stderr: "runchecks: error: unknown type 'ugli'; did you mean UGLY?\n",
  });
});

test("cache clean removes indexes, and nothing of others in a shared cache folder", async () => {
  const [ours, theirs] = [`shared/indexes/${"0f".repeat(16)}/manifest`, "shared/indexes/packages/list"];
  const tree = wordTree({ [ours]: "", [theirs]: "" });
  const run = await tree.runWith({ environment: { RUNCHECKS_CACHE_DIR: "shared" } }, "cache", "clean");
  expect(run.stdout).toContain("removed 1 index\n");
  expect([ours, theirs].map((name) => existsSync(join(tree.root, name)))).toEqual([false, true]);
});
