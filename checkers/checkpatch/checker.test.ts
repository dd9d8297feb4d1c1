import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { contextFor, jobFor, miniatureKernel } from "../../src/testing/kernel-tools.ts";
import { findingsIn } from "../../src/testing/lint.ts";
import { describeWith, kernel, olderKernel } from "../../src/testing/real-tools.ts";
import { type Scratch, untilCacheable } from "../../src/testing/scratch.ts";
import { checkpatch } from "./checker.ts";

const LICENCE = "// SPDX-License-Identifier: GPL-2.0\n";
const CRAMPED = `${LICENCE}int a,b;\n`;
const check = (tree: Scratch, ...args: string[]) => tree.run("--run:checkpatch", ...args);

describeWith(["kernel", "perl", "git"], "checkpatch", () => {
  test("findings have one format, types and the config's line length", async () => {
    const tree = miniatureKernel({
      "drivers/a.c": `${CRAMPED}\n\nint ${"a".repeat(40)}, ${"b".repeat(40)};\n`,
      "drivers/runchecks.cfg": "checker checkpatch\nline_len 60\npervasive LONG_LINE_STRING",
    });
    expect((await check(tree, "drivers/a.c", "--")).stderr).toBe(
      "drivers/a.c:2: CHECKPATCH:SPACING: error: space required after that ',' (ctx:VxV)\n" +
        "drivers/a.c:4: CHECKPATCH:LINE_SPACING: note: Please don't use multiple blank lines\n" +
        "drivers/a.c:5: CHECKPATCH:LONG_LINE: note: line length of 87 exceeds 60 columns\n",
    );
  });

  test.each([false, true])("the shortcuts change no finding and write nothing (git: %s)", async (inGit) => {
    const tree = miniatureKernel({
      MAINTAINERS: "OLD\nS:\tObsolete\nF:\tdrivers/old/\n\nNEW\nS:\tMaintained\nF:\tdrivers/new.c\n",
      "include/linux/names.h": "#define KnownName 1\n/* MereMention */\n",
      "drivers/old/a.c": `${LICENCE}int a = KnownName + MereMention + FreshName;\n`,
      "drivers/new.c": `${LICENCE}int a = FreshName;\n`,
    });
    const inTree = execa({ cwd: tree.root, reject: false, env: { HOME: tree.root } });
    if (inGit) await inTree("sh", ["-c", "git init && git add include"]);
    const before = readdirSync(tree.root);
    const ours = findingsIn((await check(tree, "drivers")).stderr);
    expect(readdirSync(tree.root)).toEqual(before);

    let theirs = "";
    for (const file of ["drivers/new.c", "drivers/old/a.c"]) {
      theirs += `${(await inTree`perl scripts/checkpatch.pl --terse --show-types --strict -f ${file}`).stdout}\n`;
    }
    expect(theirs).toMatch(/OBSOLETE.*MereMention/s);
    expect(theirs).not.toContain("KnownName");
    expect(ours).toEqual(findingsIn(theirs.replaceAll(":0: ", ": ")));
    expect((await check(tree, "drivers/old")).stderr).toContain("CHECKPATCH:OBSOLETE");
  });

  test("odd names and encodings are read, and no text reaches a shell", async () => {
    const names = ["-dash.c", "a b/it's $(touch ran) `touch ran`;é.c"];
    const tree = miniatureKernel({
      ...Object.fromEntries(names.map((name) => [name, CRAMPED])),
      "wide.c": Buffer.from(`\ufeff${CRAMPED}`, "utf16le"),
      "licence.c": '// SPDX-License-Identifier: $(touch ran)"; touch ran; "\n',
      ".git/HEAD": "",
    });
    const { stderr } = await check(tree, "--", ...names, "wide.c");
    expect(findingsIn(stderr)).toEqual([...names, "wide.c"].map((name) => `${name}:2 SPACING`));
    expect((await check(tree, "licence.c")).stderr).toContain("1 file checked");
    expect(existsSync(join(tree.root, "ran"))).toBe(false);
  });

  test.each([
    ["binary.c", [], "the file holds a NUL byte"],
    ["a.c", ["--no-such-option"], "exited with status 1: Unknown option: no-such-option"],
    ["a.c", ["--types=NOPE"], "--types names no known type: NOPE"],
    ["a.c", ["--to-checkpatch:--version"], "ended without reading the file"],
    ["a.c", ["--typedefsfile=gone.txt"], "cannot find gone.txt, which --typedefsfile names"],
  ])("%s with %j fails", async (file, options, reason) => {
    const tree = miniatureKernel({ "a.c": CRAMPED, "binary.c": `${CRAMPED}\0` });
    const { status, stderr } = await check(tree, "-w", ...options, file);
    expect(stderr).toContain(reason);
    expect(status).toBe(2);
  });

  test("the tree's .checkpatch.conf counts and a personal one does not", async () => {
    const tree = miniatureKernel({ "a.c": CRAMPED, "home/.checkpatch.conf": "--ignore SPACING" });
    const run = () => tree.runWith({ environment: { HOME: join(tree.root, "home") } }, "--run:checkpatch", "a.c");
    expect((await run()).status).toBe(1);
    tree.write({ ".checkpatch.conf": "--verbose --ignore SPACING" });
    expect((await run()).status).toBe(0);
  });

  test("the line length is line_len's, else that of a .checkpatch.conf, else 110", async () => {
    const tree = miniatureKernel({ "a.c": `${LICENCE}int ${"a".repeat(120)};\n` });
    const limit = async (environment = {}) =>
      /exceeds (\d+)/.exec((await tree.runWith({ environment }, "--run:checkpatch", "a.c")).stderr)?.[1];
    expect(await limit()).toBe("110");
    tree.write({
      ".scripts/.checkpatch.conf": "--max-line-length=90",
      "other/.checkpatch.conf": "--max-line-length=70",
    });
    expect(await limit()).toBe("90");
    tree.write({ ".checkpatch.conf": "# --max-line-length=10\n--max-line-length 80" });
    expect(await limit()).toBe("80");
    const knowsVariable = readFileSync(join(tree.root, "scripts/checkpatch.pl"), "utf8").includes(
      "CHECKPATCH_CONFIG_DIR",
    );
    expect(await limit({ CHECKPATCH_CONFIG_DIR: "other" })).toBe(knowsVariable ? "70" : "80");
    tree.write({ "runchecks.cfg": "line_len 100" });
    expect(await limit()).toBe("100");
  });

  test("an external module's list of typedefs is found, and results depend on it", async () => {
    const tree = miniatureKernel({ "module/a.c": `${LICENCE}typedef int own;\n`, "module/types": "own\n" });
    const module = { root: join(tree.root, "module"), kernel: tree.root };
    const jobs = [[], ["--typedefsfile=types"]].map((words) => ({
      ...jobFor("checkpatch", tree, "module/a.c", words),
      tree: module,
    }));
    const [without, withList] = await checkpatch().check(jobs, contextFor(tree));
    expect([without.findings.map(({ type }) => type), withList.findings]).toEqual([["NEW_TYPEDEFS"], []]);
    expect(withList.inputs?.read).toContain(join(tree.root, "module/types"));
  });

  test.each([undefined, ["wrapper"]])(
    "--fix-inplace gives each finding its own edit (command: %j)",
    async (command) => {
      const text = Buffer.from(`${LICENCE}int a,b=1; /* \xe9 */ \n\n\nint c;`, "latin1");
      const tree = miniatureKernel({ "a b.c": text });
      tree.write({ wrapper: `#!/bin/sh\nexec ${tree.root}/scripts/checkpatch.pl "$@" 2>&1\n` });
      const checker = checkpatch(command?.map((name) => join(tree.root, name)));
      const [{ findings }] = await checker.check(
        [jobFor("checkpatch", tree, "a b.c", ["--strict", "--fix-inplace"])],
        contextFor(tree),
      );
      expect(findings.map(({ type, edits }) => [type, edits])).toEqual([
        ["INVALID_UTF8", undefined],
        ["TRAILING_WHITESPACE", [{ line: 2, removed: 1, added: "int a,b=1; /* \xe9 */\n" }]],
        ["SPACING", [{ line: 2, removed: 1, added: "int a, b=1; /* \xe9 */ \n" }]],
        ["SPACING", [{ line: 2, removed: 1, added: "int a,b = 1; /* \xe9 */ \n" }]],
        ["LINE_SPACING", [{ line: 4, removed: 1, added: "" }]],
        ["MISSING_EOF_NEWLINE", [{ line: 5, removed: 1, added: "int c;\n" }]],
      ]);
      expect(readFileSync(join(tree.root, "a b.c"))).toEqual(text);
    },
  );

  test("--fix-inplace mends what is shown, and leaves what is suppressed", async () => {
    const excused = "int c,d; // runchecks-ignore CHECKPATCH:SPACING: on purpose\n";
    const tree = miniatureKernel({
      "a.c": `${LICENCE}int a,b=1; \n${excused}`,
      "runchecks.cfg": "checker checkpatch\nexcept TRAILING_WHITESPACE a.c",
    });
    await check(tree, "--fix-inplace", "a.c");
    expect(readFileSync(join(tree.root, "a.c"), "utf8")).toBe(`${LICENCE}int a, b = 1; \n${excused}`);
  });

  test("--fix writes a copy, every time", async () => {
    const tree = miniatureKernel({ "a.c": CRAMPED });
    const copy = join(tree.root, "a.c.EXPERIMENTAL-checkpatch-fixes");
    await untilCacheable();
    for (let round = 0; round < 2; round++) {
      await check(tree, "--fix", "a.c");
      expect(readFileSync(copy, "utf8")).toBe(CRAMPED.replace(",", ", "));
      rmSync(copy);
    }
    expect(readFileSync(join(tree.root, "a.c"), "utf8")).toBe(CRAMPED);
  });

  test("a result is cached until something that it rests on changes", async () => {
    const bindings = "Documentation/devicetree/bindings";
    const tree = miniatureKernel({
      "a.c": `${LICENCE}#include <asm/io.h>\nint a = KnownName;\nint b = FreshName;\n`,
      "b.c": `${LICENCE}struct id a = { .compatible = "acme,old" };\nstruct id b = { .compatible = "acme,new" };\n`,
      "include/linux/names.h": "#define KnownName 1\n",
      [`${bindings}/vendor-prefixes.yaml`]: '"^acme,.*":\n',
      [`${bindings}/misc/acme,old.yaml`]: "const: acme,old\n",
    });
    const found = async () => findingsIn((await check(tree, "a.c", "b.c")).stderr);
    await untilCacheable();
    expect(await found()).toEqual(["a.c:4 CAMELCASE", "b.c:3 UNDOCUMENTED_DT_STRING"]);
    expect((await check(tree, "-v", "a.c", "b.c")).stderr).not.toContain("running");
    tree.write({ "include/new/fresh.h": "#define FreshName 1\n", [`${bindings}/misc/list.txt`]: "acme,new\n" });
    await untilCacheable();
    expect(await found()).toEqual([]);
    tree.write({ "include/linux/io.h": "#include <asm/io.h>\n", [`${bindings}/misc/acme,old.yaml`]: "" });
    await untilCacheable();
    expect(await found()).toEqual(["a.c:2 INCLUDE_LINUX", "b.c:2 UNDOCUMENTED_DT_STRING"]);
    tree.write({ "include/linux/names.h": "" });
    expect(await found()).toContain("a.c:3 CAMELCASE");
  });

  test("a script that dies on one file of a batch fails that file alone", async () => {
    const tree = miniatureKernel({ "a.c": CRAMPED, "fatal.c": CRAMPED, "z.c": CRAMPED });
    const script = readFileSync(join(tree.root, "scripts/checkpatch.pl"), "utf8");
    tree.write({
      "scripts/checkpatch.pl": script.replace("sub process {", '$& kill("KILL", $$$$) if $_[0] =~ /fatal/;'),
    });
    const outcomes = await checkpatch().check(
      ["a.c", "fatal.c", "z.c"].map((name) => jobFor("checkpatch", tree, name)),
      contextFor(tree),
    );
    expect(outcomes.map(({ findings, failure }) => failure ?? findings.length)).toEqual([1, "killed by SIGKILL", 1]);
  });

  test("--list has every type of --list-types", async () => {
    const tree = miniatureKernel({});
    const { stdout } = await execa({ cwd: tree.root })`perl scripts/checkpatch.pl --list-types --color=never`;
    const theirs = Array.from(stdout.matchAll(/^\d+\t(\w+)$/gm), ([, name]) => name.toUpperCase());
    expect(theirs.length).toBeGreaterThan(200);
    expect((await tree.run("--list")).stdout.split(/\s+/)).toEqual(expect.arrayContaining(theirs));
  });
});

/** Sets off the checks that have a shortcut, and leaves state behind that must not reach the next file. */
const UNTIDY = `${LICENCE}/* Teh  the the comment
   goes on */
#define TWICE(x) x + x; \\
	MixedCase(x)
extern own_t __weak weak_one(unsigned a, long int b);
static uint32_t const volatile table[] = { 0xFFu, (int) 1 };
int static f(own_t * p) {
	int x = x, y = *(&(y));
	if (NULL == p) {
		printk("f: an user "
		       "%Ld \\n", 'x');
	}
	else if (p->a &&
	  (p->b)) return(0);
#ifdef A
	do {
#else
	for (;;) {
#endif
		switch(x) {
			case 1: x=-y;	/* Fall through */
		default: ;
		}
	} while (jiffies > 1);
	p = kmalloc(sizeof(struct own) * x, GFP_KERNEL); // too	big
}
`;

const forked = (script: string) =>
  script
    .replace("my $coff_set = 0;", "$& # forked")
    .replace("# check for use of yield()", 'WARN("OWN", "own\\n") if ($line =~ /$Type\\s+never|\\bjiffies/);\n$&');

describeWith(
  ["kernel", "older kernel", "perl"],
  "one start for many files finds what plain checkpatch does in each",
  () => {
    test.each([
      ["today's", kernel.source, String],
      ["an older one", olderKernel, String],
      ["a fork", kernel.source, forked],
    ])("%s", async (_title, source, change) => {
      const tree = miniatureKernel({ "a.c": UNTIDY, "b.h": UNTIDY, "c.c": `${LICENCE}own_t * MixedCase;\n` }, source);
      tree.write({ "scripts/checkpatch.pl": change(readFileSync(join(tree.root, "scripts/checkpatch.pl"), "utf8")) });
      const names = ["a.c", "b.h", "c.c"];
      const commands: unknown[] = [];
      const context = { ...contextFor(tree), showCommand: (words: unknown) => commands.push(words) };
      const ours = await checkpatch().check(
        names.map((name) => jobFor("checkpatch", tree, name, ["--strict"])),
        context,
      );
      expect(commands).toHaveLength(1);
      expect(new Set(ours[0].findings.map(({ type }) => type)).size).toBeGreaterThan(25);

      const inTree = execa({ cwd: tree.root, reject: false, env: { HOME: tree.root } });
      for (const [index, name] of names.entries()) {
        const { stdout } =
          await inTree`perl scripts/checkpatch.pl --terse --no-summary --show-types --strict -f ${name}`;
        const found = ours[index].findings.map(({ line, type, message }) => `${line} ${type}: ${message}`);
        expect(found).toEqual(stdout.split("\n").map((line) => line.replace(/^\S+?:(\d+): \w+:/, "$1 ").trimEnd()));
        expect(ours[index].remarks).toEqual([]);
      }
    });
  },
);
