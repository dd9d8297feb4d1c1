/** Debian has no smatch, so a script that prints its documented format stands in for it. */
import { expect, test } from "vitest";
import { scratchTree } from "../../src/testing/scratch.ts";
import { read } from "../../src/testing/word-checker.ts";

function treePrinting(output: string, status = 0, config = "") {
  return scratchTree({
    ".git/x": "",
    "runchecks.cfg": `checker smatch ./smatch\naddflags --spammy\n${config}\nrun smatch\n`,
    smatch: `#!/bin/sh
[ "$1" = --show-checks ] && { echo "1. check_deref"; exit; }
echo "$@" > arguments; cat output; exit ${status}
`,
    output,
    "a b.c": "",
  });
}

const OUTPUT = `\
a b.c:3 probe() [smatch.check_deref] error: potential NULL dereference 'p'
a b.c:9 (null)() pedantic: style
a b.c:12:4: warning: from the front end
`;

test("gives smatch its own options first, and reads its lines", async () => {
  const tree = treePrinting(OUTPUT);
  expect(await tree.run("a b.c", "--", "-DX")).toMatchObject({
    status: 1,
    stderr: `\
a b.c:3: SMATCH:DEREF: error: potential NULL dereference 'p'
a b.c:9: SMATCH:UNCLASSIFIED: note: style
a b.c:12:4: SMATCH:UNCLASSIFIED: warning: from the front end
`,
  });
  expect(read(tree, "arguments")).toBe("--print-names --full-path --spammy -DX a b.c\n");
});

test("a check's name is a type like any other", async () => {
  const tree = treePrinting(OUTPUT.split("\n")[0], 0, "pervasive DEREF");
  expect(await tree.run("a b.c", "--")).toMatchObject({ status: 0, stderr: "" });
});

test.each([
  ["a b.c:7 f() parse error: Function too hairy.  Giving up.", 0, "Function too hairy"],
  ["a b.c:1:10: error: unable to open 'x.h'", 1, "exited with status 1"],
  ["no such option", 1, "exited with status 1: no such option"],
])("%j is a failure", async (output, status, message) => {
  const run = await treePrinting(output, status).run("-w", "a b.c");
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
