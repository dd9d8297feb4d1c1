import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { miniatureKernel } from "../../src/testing/kernel-tools.ts";
import { findingsIn } from "../../src/testing/lint.ts";
import { describeWith } from "../../src/testing/real-tools.ts";
import { type Scratch, untilCacheable } from "../../src/testing/scratch.ts";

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

  test("--fix-inplace rewrites the file every time", async () => {
    const tree = miniatureKernel({});
    for (const name of ["a.c", "a.c", "a b.c"]) {
      tree.write({ [name]: CRAMPED });
      await check(tree, "--fix-inplace", name);
      expect(readFileSync(join(tree.root, name), "utf8")).toBe(CRAMPED.replace(",", ", "));
    }
  });

  test("--fix-inplace leaves suppressed types alone", async () => {
    const tree = miniatureKernel({
      "a.c": `${CRAMPED}int c; \n`,
      "runchecks.cfg": "checker checkpatch\nexcept SPACING a.c",
    });
    await check(tree, "--fix-inplace", "a.c");
    expect(readFileSync(join(tree.root, "a.c"), "utf8")).toBe(`${CRAMPED}int c;\n`);
  });

  test("a cached result goes when a header that it rests on changes", async () => {
    const tree = miniatureKernel({
      "a.c": `${LICENCE}#include <asm/io.h>\nint a = KnownName;\n`,
      "include/linux/names.h": "#define KnownName 1\n",
    });
    await untilCacheable();
    expect((await check(tree, "a.c")).status).toBe(0);
    expect((await check(tree, "-v", "a.c")).stderr).not.toContain("running");
    tree.write({ "include/linux/io.h": "#include <asm/io.h>\n" });
    expect(findingsIn((await check(tree, "a.c")).stderr)).toEqual(["a.c:2 INCLUDE_LINUX"]);
    tree.write({ "include/linux/names.h": "" });
    expect(findingsIn((await check(tree, "a.c")).stderr)).toContain("a.c:3 CAMELCASE");
  });

  test("--list has every type of --list-types", async () => {
    const tree = miniatureKernel({});
    const { stdout } = await execa({ cwd: tree.root })`perl scripts/checkpatch.pl --list-types --color=never`;
    const theirs = Array.from(stdout.matchAll(/^\d+\t(\w+)$/gm), ([, name]) => name.toUpperCase());
    expect(theirs.length).toBeGreaterThan(200);
    expect((await tree.run("--list")).stdout.split(/\s+/)).toEqual(expect.arrayContaining(theirs));
  });
});
