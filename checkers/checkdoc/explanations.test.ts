import { expect, test } from "vitest";
import { describeWith, kernel } from "../../src/testing/real-tools.ts";
import { scratchTree } from "../../src/testing/scratch.ts";
import { shown } from "../../src/testing/word-checker.ts";
import { describeType } from "../support/explanation.ts";
import { EXPLANATIONS } from "./explanations.ts";

/** Linux 6.12's kernel-doc no longer has these warnings. */
const OF_OLDER_KERNELS = ["SECTION_ORDER", "VARARGS_DOTS"];

describeWith(["kernel", "perl"], "the explanations of kernel-doc's types", () => {
  test("have bad examples that fire and good ones that are clean", async () => {
    const types = Object.entries(EXPLANATIONS).map(([name, explanation]) => describeType(name, explanation));
    const tree = scratchTree();
    for (const { name, bad, good } of types) tree.write({ [`bad/${name}.c`]: bad, [`good/${name}.c`]: good });
    const check = (folder: string) =>
      tree.runWith({ environment: { srctree: kernel.source } }, "-f", "--run:checkdoc", "--to-checkdoc:-Wall", folder);

    const fired = new Set(shown(await check("bad")).map((finding) => finding.replace(/:\d+/, "")));
    const silent = types.map(({ name }) => name).filter((name) => !fired.has(`bad/${name}.c ${name}`));
    expect(silent).toEqual(OF_OLDER_KERNELS);
    const good = await check("good");
    expect([shown(good), good.status]).toEqual([[], 0]);
  });

  test("and of checkpatch's are printed by explain", async () => {
    const settings = { environment: { srctree: kernel.source } };
    const { stdout } = await scratchTree().runWith(settings, "explain", "x_param", "checkpatch:alloc_sizeof_struct");
    expect(stdout).toMatch(/^CHECKDOC:X_PARAM: .*\n[\s\S]*^Bad:[\s\S]*@step[\s\S]*^Good:/m);
    expect(stdout).toContain("p = alloc(sizeof(*p), ...)");
  });
});
