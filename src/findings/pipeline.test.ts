import { describe, expect, test } from "vitest";
import { findingsIn } from "../testing/lint.ts";
import { scratchTree } from "../testing/scratch.ts";

/** Checks files that hold the very output of their checker. */
function check(config: string, outputs: Record<string, string>, ...options: string[]) {
  const files = Object.fromEntries(Object.entries(outputs).map(([name, text]) => [`net/${name}`, text]));
  return scratchTree({ ...files, "net/runchecks.cfg": `checker cat cat\nrun cat\n${config}` }).run(...options, "net");
}

describe("typedef", () => {
  test("two of one name are alternatives, matched at the message's start", async () => {
    const output = "net/a.c:1: one\nnet/a.c:2: two\nnet/a.c:3: not one";
    const { stderr } = await check("typedef N one\ntypedef N two", { "a.c": output });
    expect(findingsIn(stderr)).toEqual(["net/a.c:1 N", "net/a.c:2 N", "net/a.c:3 UNCLASSIFIED"]);
  });

  const PAIR = "typedef PAIR mismatch\\n.*expected\\n.*got\n";
  const LINES = "net/a.c:1:2: error: mismatch\nnet/a.c:1:2: expected int\ngot long\nnet/a.c:9: got more\n";

  test("a pattern of several lines joins them", async () => {
    expect((await check(PAIR, { "a.c": LINES })).stderr).toContain(
      "net/a.c:1:2: CAT:PAIR: error: mismatch\nnet/a.c:1:2: expected int\ngot long\nnet/a.c:9: CAT:UNCLASSIFIED",
    );
  });

  test("the lines that continue a finding are suppressed with it", async () => {
    const { stderr } = await check(`${PAIR}pervasive PAIR`, { "a.c": LINES });
    expect(stderr).toMatch(/^net\/a\.c:9: CAT:UNCLASSIFIED: warning: got more\nrunchecks:/);
  });

  test("a finding can be suppressed by any type that matches it", async () => {
    const { status } = await check("typedef NARROW bad name\ntypedef WIDE bad\npervasive WIDE", {
      "a.c": "net/a.c:1: bad name",
    });
    expect(status).toBe(0);
  });

  test("a pattern may hold a # and end in a comment", async () => {
    const { stderr } = await check("typedef IF stray #if  # why", { "a.c": "net/a.c:1: stray #if\nnet/a.c:2: stray" });
    expect(findingsIn(stderr)).toEqual(["net/a.c:1 IF", "net/a.c:2 UNCLASSIFIED"]);
  });

  test("a runaway pattern is stopped and named", async () => {
    const { status, stderr } = await check("typedef SLOW (a+)+$", { "a.c": `net/a.c:1: ${"a".repeat(60)}!` }, "-w");
    expect(stderr).toContain("net/runchecks.cfg:3: error: the pattern of typedef SLOW took too long");
    expect(status).toBe(2);
  });
});

describe("a finding in a header", () => {
  const OUTPUT = "net/own.h:1: warning: x\ninclude/far.h:2: warning: x\ninclude/far.h:3: error: x\n";
  const BOTH = { "a.c": OUTPUT, "b.c": OUTPUT };

  test("is shown once, or hidden and counted if it is a warning outside the config's folder", async () => {
    const { stderr } = await check("typedef X x", BOTH);
    expect(findingsIn(stderr)).toEqual(["net/own.h:1 X", "include/far.h:3 X"]);
    expect(stderr).toContain("2 findings shown, 0 suppressed, 1 hidden in headers");
  });

  test("is shown under --headers=all", async () => {
    expect(findingsIn((await check("", BOTH, "--headers=all")).stderr)).toHaveLength(3);
  });

  test.each([
    ["own.h", ["include/far.h:3 X"]],
    ["a.c", ["net/own.h:1 X", "include/far.h:3 X"]],
    ["a.c b.c", []],
  ])("under except X %s", async (files, expected) => {
    expect(findingsIn((await check(`typedef X x\nexcept X ${files}`, BOTH)).stderr)).toEqual(expected);
  });
});
