import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { miniatureKernel } from "../../src/testing/kernel-tools.ts";
import { describeWith, kernel, olderKernel } from "../../src/testing/real-tools.ts";
import { scratchTree } from "../../src/testing/scratch.ts";
import { shown } from "../../src/testing/word-checker.ts";
import { describeType } from "../support/explanation.ts";
import { EXPLANATIONS } from "./explanations.ts";

const OF_PYTHON = ["BAD_TOKEN", "BOGUS_VARIABLE", "INVALID_PARAM", "UNCLOSED_MACRO"];
/** Neither 6.12's kernel-doc nor the Python one has these warnings. */
const OF_OLDER_KERNELS = ["SECTION_ORDER", "VARARGS_DOTS"];

function typesUnknownTo(source: string): string[] {
  if (existsSync(join(source, "tools/docs/kernel-doc"))) return OF_OLDER_KERNELS;
  const knowsExcessMembers = /Excess \S+ member/.test(readFileSync(join(source, "scripts/kernel-doc"), "utf8"));
  return [...OF_OLDER_KERNELS, ...OF_PYTHON, ...(knowsExcessMembers ? [] : ["X_STRUCT"])];
}

describeWith(["kernel", "older kernel", "perl", "python3"], "the explanations of kernel-doc's types", () => {
  test.each([kernel.source, olderKernel])(
    "have bad examples that fire and good ones that are clean in %s",
    async (source) => {
      const absent = typesUnknownTo(source);
      const types = Object.entries(EXPLANATIONS)
        .filter(([name]) => !absent.includes(name))
        .map(([name, explanation]) => describeType(name, explanation));
      const tree = miniatureKernel({}, source);
      for (const { name, bad, good } of types) tree.write({ [`bad/${name}.c`]: bad, [`good/${name}.c`]: good });
      const check = (folder: string) => tree.run("--run:checkdoc", "--to-checkdoc:-Wall", folder);

      const { stderr } = await check("bad");
      const silent = types.filter(({ name }) => !new RegExp(`^bad/${name}.c\\S* CHECKDOC:${name}:`, "m").test(stderr));
      expect(silent.map(({ name }) => name)).toEqual([]);
      expect(stderr).not.toMatch(/UNCLASSIFIED|failed on/);
      const good = await check("good");
      expect([shown(good), good.status]).toEqual([[], 0]);
    },
  );

  test("and of checkpatch's are printed by explain", async () => {
    const settings = { environment: { srctree: kernel.source } };
    const { stdout } = await scratchTree().runWith(settings, "explain", "x_param", "checkpatch:alloc_sizeof_struct");
    expect(stdout).toMatch(/^CHECKDOC:X_PARAM: .*\n[\s\S]*^Bad:[\s\S]*@step[\s\S]*^Good:/m);
    expect(stdout).toContain("p = alloc(sizeof(*p), ...)");
  });
});
