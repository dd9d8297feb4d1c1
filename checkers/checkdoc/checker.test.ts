import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { contextFor, jobFor, miniatureKernel } from "../../src/testing/kernel-tools.ts";
import { findingsIn } from "../../src/testing/lint.ts";
import { describeWith, kernel, olderKernel } from "../../src/testing/real-tools.ts";
import { type Scratch, scratchTree } from "../../src/testing/scratch.ts";
import { checkdoc } from "./checker.ts";

const SOURCE = `/**
 * f() - does it
 * @gone: no more
 */
int f(int a);

/**
 * Just prose.
 */
`;
const expected = (name: string) => [`${name}:5 PARAM_DESC`, `${name}:5 X_PARAM`, `${name}:8 NOT_KERNEL_DOC`];

const check = (tree: Scratch, ...args: string[]) => tree.run("--run:checkdoc", ...args);
const isPython = (source: string) => existsSync(join(source, "tools/docs/kernel-doc"));
const starts = (stderr: string) => stderr.match(/kernel-doc -none/g)?.length ?? 0;

for (const [need, source] of [
  ["kernel", kernel.source],
  ["older kernel", olderKernel],
]) {
  describeWith(["kernel", need, "perl", "python3"], `the kernel-doc of the ${need}`, () => {
    test("findings have types and lines and appear once, whatever kbuild exports", async () => {
      const environment = { KBUILD_VERBOSE: "1", KCFLAGS: "-Werror", KDOC_WERROR: "1", SRCTREE: "/nowhere" };
      const tree = miniatureKernel({ "a.c": SOURCE }, source);
      const { status, stderr } = await tree.runWith({ environment }, "--run:checkdoc", "a.c");
      expect(findingsIn(stderr)).toEqual(expected("a.c"));
      expect(stderr).toContain("kernel-doc.rst\n * Just prose.\n");
      expect(status).toBe(1);
    });

    test("a quoted line is no finding, and hides none", async () => {
      const tree = miniatureKernel(
        {
          "a.c": "/**\n * Silences foo.c:99: warning: unused variable\n */\n",
          "b.c": "/**\nError: x.c:9 y.c:9: warning: * no star here\n */\n",
          "c.c": "/**\n * enum - Nameless.\n */\nenum e { A };\n/**\n * Just prose.\n */\n",
        },
        source,
      );
      const { status, stderr } = await check(tree, "a.c", "b.c", "c.c");
      const found = ["b.c:2 NOT_KERNEL_DOC", "c.c:4 WRONG_IDENTIFIER", "c.c:6 NOT_KERNEL_DOC"];
      // The Perl version takes the first for a comment on a function.
      if (isPython(source)) found.unshift("a.c:2 NOT_KERNEL_DOC");
      expect([findingsIn(stderr), status]).toEqual([found, 1]);
    });

    test("-Werror is no failure, and a bad flag is one", async () => {
      const tree = miniatureKernel({ "a.c": SOURCE }, source);
      const { status, stderr } = await check(tree, "--to-checkdoc:-Werror,-Wall", "a.c");
      expect(findingsIn(stderr)).toContain("a.c:5 RETURN_DESC");
      expect(status).toBe(1);
      expect((await check(tree, "--to-checkdoc:-unknown", "a.c")).status).toBe(2);
    });

    test("is not started for a file without such comments", async () => {
      const { status, stderr } = await check(miniatureKernel({ "a.c": "/* a */ /** b */\n" }, source), "-v", "a.c");
      expect([status, starts(stderr)]).toEqual([0, 0]);
    });
  });
}

describeWith(["kernel", "python3"], "kernel-doc", () => {
  test("reads odd names and encodings", async () => {
    const files = {
      "-a: $b é.c": SOURCE,
      "dos.c": `\ufeff${SOURCE.replaceAll("\n", "\r\n")}`,
      "wide.c": Buffer.from(`\ufeff${SOURCE}`, "utf16le"),
    };
    const { stderr } = await check(miniatureKernel(files), "--", ...Object.keys(files));
    expect(findingsIn(stderr)).toEqual(Object.keys(files).flatMap(expected));
  });

  test.runIf(isPython(kernel.source))(
    "in Python starts once for many files, and a crash fails only the file that caused it",
    async () => {
      const crashing = "/**\n * struct s - x\n */\nstruct s { DECLARE_BITMAP(a); };\n";
      const tree = miniatureKernel({ "a.c": SOURCE, "b.c": SOURCE, "crash.c": crashing });
      const jobsOf = (...names: string[]) => names.map((name) => jobFor("checkdoc", tree, name));
      const commands: unknown[] = [];
      const context = { ...contextFor(tree), showCommand: (words: unknown) => commands.push(words) };
      const both = await checkdoc().check(jobsOf("a.c", "b.c"), context);
      expect([both.map(({ findings }) => findings.length), commands.length]).toEqual([[3, 3], 1]);
      const [sound, crashed] = await checkdoc().check(jobsOf("a.c", "crash.c"), context);
      expect(sound).toEqual(both[0]);
      expect(crashed.failure).toMatch(/exited with status 1: .*groups are up to 1 instead of 2/);
    },
  );
});

describe("what kernel-doc says only on other machines", () => {
  const printing = (output: string) =>
    scratchTree({
      ".git/HEAD": "",
      "a.c": "",
      "scripts/kernel-doc": "#!/bin/sh\nexit 9\n",
      "tools/docs/kernel-doc": `#!/bin/sh\ncat >&2 <<END\n${output}\nEND\n`,
      "runchecks.cfg": "checker checkdoc\npervasive BAD_LINE",
    }).run("--run:checkdoc", "a.c");

  test("that Python is old is no failure", async () => {
    const warning = "Python 3.7 or later is required for correct results";
    expect((await printing(`Warning: ${warning}\nWarning: $2:0 ${warning}`)).status).toBe(0);
  });

  test.each([
    "Error: Cannot find file a.c",
    "Error: Python 3.6 or later is required by kernel-doc. Skipping checks",
    "Python 3.6 or later is required by kernel-doc",
    "Warning: $2:1 bad line: suppressed\nError: something new",
  ])("%j fails", async (output) => {
    const { status, stderr } = await printing(output);
    expect(stderr).toContain(output.replace(/.*Error: /s, ""));
    expect(status).toBe(2);
  });
});
