import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { describeWith, kernel } from "../../src/testing/real-tools.ts";
import { type Files, type Scratch, scratchTree } from "../../src/testing/scratch.ts";
import { read, shown } from "../../src/testing/word-checker.ts";

/** A rule against calls of `name`, in all four modes. */
function ruleAgainst(name: string, heading = ""): string {
  return `/// Do not call ${name}. It is slow.
${heading}
virtual report
virtual patch
virtual context
virtual org

@depends on patch@
@@
- ${name}()
+ better_${name}()

@r depends on !patch@
position p;
@@
* ${name}@p()

@script:python depends on report@
p << r.p;
@@
coccilib.report.print_report(p[0], "ERROR: call of ${name}")

@script:python depends on org@
p << r.p;
@@
coccilib.org.print_todo(p[0], "call of ${name}")
`;
}

const SOURCE = "void f(void)\n{\n\tone();\n\ttwo();\n}\n";

function treeWith(rules: Record<string, string>, files: Files = { "a.c": SOURCE }): Scratch {
  const placed = Object.entries(rules).map(([name, text]) => [`scripts/coccinelle/misc/${name}.cocci`, text]);
  return scratchTree({ ".git/x": "", "runchecks.cfg": "run coccicheck\n", ...Object.fromEntries(placed), ...files });
}

const starts = (stderr: string): number => stderr.match(/running spatch/g)?.length ?? 0;

describeWith(["spatch", "git"], "coccicheck", () => {
  test("starts a rule once for many files, only where its words occur, and not again until something changes", async () => {
    const files = { "a.c": SOURCE, "b.c": SOURCE, "c.c": "int x;\n" };
    const tree = treeWith({ one: ruleAgainst("one"), absent: ruleAgainst("absent") }, files);
    const first = await tree.run("-v", "-j1", ".");
    expect(first.stderr).toContain("a.c:3:2: COCCICHECK:ONE: error: call of one\n");
    expect([first.status, shown(first), starts(first.stderr)]).toEqual([1, ["a.c:3 ONE", "b.c:3 ONE"], 1]);

    tree.write({ "runchecks.cfg": "run coccicheck\nchecker coccicheck\nexcept ONE b.c\n" });
    const second = await tree.run("-v", ".");
    expect([shown(second), starts(second.stderr)]).toEqual([["a.c:3 ONE"], 0]);
    tree.write({ "scripts/coccinelle/misc/absent.cocci": ruleAgainst("two") });
    expect(shown(await tree.run("a.c"))).toEqual(["a.c:4 ABSENT", "a.c:3 ONE"]);
    expect((await tree.run("explain", "one")).stdout).toContain("COCCICHECK:ONE: Do not call one.");
  });

  test("patch mode gives one diff that git applies, whatever the names", async () => {
    const names = ["a.c", "-b $(x) 'é\".c"];
    const files = Object.fromEntries(names.map((name) => [`odd dir/${name}`, SOURCE]));
    const tree = treeWith({ one: ruleAgainst("one"), two: ruleAgainst("two").replaceAll("better", "best") }, files);
    tree.write({ "odd dir/a.c": SOURCE.replace("\ttwo", "\n\ttwo") });
    const { stdout } = await tree.runWith({ environment: { MODE: "patch" } }, "-j1", ".");
    execFileSync("git", ["apply"], { cwd: tree.root, input: stdout });
    for (const name of names) expect(read(tree, `odd dir/${name}`)).toMatch(/\tbetter_one\(\);\n+\tbest_two\(\);/);
  });

  test.each([
    ["org", /^\* TODO \[\[view:\/.*\/a\.c::.*linb=3.*call of one/, 1],
    ["context", /^-\tone\(\);$/m, 1],
    ["chain", /^\+\tbetter_one\(\);$/m, 1],
    ["rep+ctxt", /^-\tone\(\);$/m, 2],
  ])("MODE=%s", async (MODE, output, count) => {
    const run = await treeWith({ one: ruleAgainst("one") }).runWith({ environment: { MODE } }, "a.c");
    expect(run.stdout).toMatch(output);
    expect(shown(run)).toEqual(Array(count).fill("a.c:3 ONE"));
  });

  test("names rules that fail, skips those that cannot run, and goes on", async () => {
    const tree = treeWith({
      broken: "virtual report\n@@ @@ one(",
      future: ruleAgainst("one", "// Requires: 99.0"),
      no_mode: "virtual patch\n@@\n@@\n- one();\n",
      raises: ruleAgainst("one").replace(/^coccilib.report.*/m, 'raise Exception("no")'),
      two: ruleAgainst("two"),
    });
    const run = await tree.run("-w", "a.c");
    expect([run.status, shown(run)]).toEqual([2, ["a.c:4 TWO"]]);
    expect(run.stderr.match(/rule [A-Z_]+/g)).toEqual(["rule BROKEN", "rule RAISES"]);
    expect(run.stderr).toContain("skipped FUTURE, which needs spatch 99.0");
  });

  test("a rule that takes too long is named, for that file alone", async () => {
    const slow = "virtual report\n@@\nexpression a, b;\n@@\n* one(a)\n... when any\n* one(b)\n... when any\n* one(a)\n";
    const calls = Array.from({ length: 1500 }, (_, index) => `if (x) one(${index});\n`).join("");
    const tree = treeWith({ slow }, { "a.c": `void f(void)\n{\n${calls}}\n`, "b.c": SOURCE });
    tree.write({ ".cocciconfig": "[spatch]\n\toptions = --timeout 1\n" });
    const run = await tree.run("-j1", ".");
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("failed on a.c: rule SLOW timed out") });
    expect(run.stderr).toContain("1 file checked, 0 skipped, 1 failed");
  });

  test("takes COCCI, SPFLAGS, DEBUG_FILE and a rule's own options, the flags last", async () => {
    const tree = treeWith({ one: ruleAgainst("one") });
    tree.write({ "mine.cocci": ruleAgainst("two", "// Options: --no-loops") });
    const environment = { COCCI: "mine.cocci", SPFLAGS: "--profile", DEBUG_FILE: "debug.log", PWD: "/nowhere" };
    expect(shown(await tree.runWith({ environment }, "a.c", "--"))).toEqual(["a.c:4 MINE"]);
    expect(read(tree, "debug.log")).toMatch(/mine\.cocci .* --no-loops --profile --no-scanner\n[\s\S]*HANDLING: a\.c/);
  });

  test("a finding in a header belongs to the files that include it, and UTF-16 is read", async () => {
    const files = {
      "a.c": '#include "h.h"\nint one;\n',
      "b.c": "int one;\n",
      "h.h": SOURCE,
      "wide.c": Buffer.from(`\ufeff${SOURCE}`, "utf16le"),
    };
    const tree = treeWith({ one: ruleAgainst("one", "// Options: --local-includes") }, files);
    expect(shown(await tree.run("-j1", "."))).toEqual(["h.h:3 ONE", "wide.c:3 ONE"]);
    expect(shown(await tree.run("b.c"))).toEqual([]);
    tree.write({ "h.h": "" });
    expect(shown(await tree.run("a.c"))).toEqual([]);
  });

  test("checks a file that git does not track, whatever index .cocciconfig asks for", async () => {
    const files = { "a.c": SOURCE, "new.c": SOURCE, ".cocciconfig": "[spatch]\noptions = --use-gitgrep\n" };
    const tree = treeWith({ one: ruleAgainst("one") }, files);
    execFileSync("git", ["init", "-q"], { cwd: tree.root });
    execFileSync("git", ["add", "a.c"], { cwd: tree.root });
    expect(shown(await tree.run("new.c"))).toEqual(["new.c:3 ONE"]);
  });

  test("an unknown mode is an error", async () => {
    const run = await treeWith({ one: ruleAgainst("one") }).runWith({ environment: { MODE: "reprot" } }, "a.c");
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("no rule has MODE=reprot") });
  });
});

describeWith(["spatch", "kernel"], "the kernel's rules", () => {
  test("are listed, and find a fault in an external module", async () => {
    const tree = scratchTree({ ".git/x": "", "a.c": "int f(int a, int b)\n{\n\treturn g(a < b ? a : b);\n}\n" });
    const environment = { srctree: kernel.source, COCCI: "scripts/coccinelle/misc/minmax.cocci" };
    const run = await tree.runWith({ environment }, "-f", "--run:coccicheck", "a.c", "--");
    expect(run.stderr).toBe("a.c:3:13: COCCICHECK:MINMAX: warning: opportunity for min()\n");
    expect((await tree.runWith({ environment }, "--list")).stdout).toContain("ERR_CAST");
  });
});
