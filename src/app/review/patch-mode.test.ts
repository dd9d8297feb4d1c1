import { expect, test } from "vitest";
import { git } from "../../testing/git.ts";
import { miniatureKernel } from "../../testing/kernel-tools.ts";
import { describeWith } from "../../testing/real-tools.ts";
import { untilCacheable } from "../../testing/scratch.ts";
import { based, commit, mailed, review, SIGN_OFF } from "../../testing/series.ts";

const TOP = "// SPDX-License-Identifier: GPL-2.0\n";
const OLD = "static int old(void)\n{\n\treturn 1 ;\n}\n";
const HEADER = "/* SPDX-License-Identifier: GPL-2.0 */\n";
const kernel = () =>
  based(
    miniatureKernel({
      "drivers/x/a.c": `${TOP}${OLD}`,
      "drivers/x/b.c": TOP,
      "drivers/x/a.h": HEADER,
      "drivers/x/Kconfig": "# x\n",
    }),
  );
const signed = (subject: string, trailers = "") => `${subject}\n\nA reason.\n\n${trailers}${SIGN_OFF}`;

describeWith(["kernel", "perl", "python3"], "checkpatch in patch mode", () => {
  test("judges the message and the diff, reports nothing twice, and does the same for mail", async () => {
    const tree = kernel();
    commit(tree, "x: fix a checkpatch warning in a.c\n\nA reason.\n\nFixes: 123456789abc", {
      "drivers/x/a.c": `${TOP}${OLD}\nstatic int new(void)\n{\n\treturn -ENOTSUPP ;\n}\n`,
      "drivers/x/a.h": `${HEADER}/**\n * f() - does\n */\nint f(int undescribed);\n`,
      "drivers/x/Kconfig": "# x\n# blank \n",
    });
    commit(tree, signed("x: move old"), {
      "drivers/x/a.c": TOP,
      "drivers/x/b.c": `${TOP}${OLD}`,
      "drivers/x/Kconfig": "# x\n",
    });
    const { found, report } = await review(tree, "base..");
    expect(found).toEqual([
      "1 COMMIT_MESSAGE:2 EMAIL_SUBJECT",
      "1 COMMIT_MESSAGE:6 UNKNOWN_COMMIT_ID",
      "1 COMMIT_MESSAGE:6 MISSING_SIGN_OFF",
      "1 drivers/x/Kconfig:2 TRAILING_WHITESPACE",
      "1 drivers/x/a.c:9 ENOTSUPP",
      "1 drivers/x/a.c:9 SPACING",
      "1 drivers/x/a.h:5 PARAM_DESC",
    ]);
    expect(report.findings.map(({ mendedBy }) => mendedBy?.patch ?? 0).join("")).toBe("0002220");
    tree.write({ "../mbox": mailed(tree) });
    expect((await review(tree, "../mbox")).found).toEqual(found);
  });

  test("in a long file, finds what a deletion brings to the lines around it, at their true place", async () => {
    const filler = Array.from({ length: 80 }, (_, index) => OLD.replace("old", `f${index}`)).join("\n");
    const last = (more: string) => `${TOP}\n${filler}\nvoid g(int a)\n{\n\tif (a) {\n${more}\t\tf1();\n\t}\n}\n`;
    const tree = kernel();
    commit(tree, signed("x: grow"), { "drivers/x/b.c": last("\t\tf0() ;\n") });
    commit(tree, signed("x: shrink"), { "drivers/x/b.c": last("") });
    const { found, report } = await review(tree, "--run:checkpatch", "HEAD");
    expect(found).toEqual(["1 drivers/x/b.c:405 BRACES"]);
    expect(report.patches?.[0].counts.checkpatch).toMatchObject({ new: 1, fixed: 1 });
  });

  test("obeys the configs and comments of each file, and is not run again for an unchanged patch", async () => {
    const tree = kernel();
    const cited = git(tree, "log", "-1", '--format=Fixes: %h ("%s")', "--abbrev=12");
    commit(tree, signed("x: first", cited), {
      "drivers/x/b.c": `${TOP}/* runchecks-ignore CHECKPATCH:ENOTSUPP */\nstatic int error = -ENOTSUPP;\n`,
    });
    commit(tree, "x: second\n\nA reason.", { "drivers/x/a.h": `${HEADER}#define LONG ${"1 + ".repeat(9)}1\n` });
    tree.write({
      "drivers/x/runchecks.cfg": "checker checkpatch\nline_len 45\npervasive MISSING_SIGN_OFF COMPLEX_MACRO\n",
    });
    await untilCacheable();
    const { report, found } = await review(tree, "--run:checkpatch", "base..");
    expect(found).toEqual(["2 drivers/x/a.h:2 LONG_LINE"]);
    expect(report.findings[0].severity).toBe("warning");

    git(tree, "commit", "-q", "--amend", "-m", signed("x: reworded"));
    const { stderr } = await review(tree, "--run:checkpatch", "-v", "base..");
    expect(stderr.match(/running .*checkpatch\.pl.*/g)).toEqual([expect.stringMatching(/ COMMIT_MESSAGE$/)]);
  });
});
