import { expect, test } from "vitest";
import { findingsIn } from "../../../src/testing/lint.ts";
import { describeWith } from "../../../src/testing/real-tools.ts";
import { scratchTree } from "../../../src/testing/scratch.ts";

const SOURCE = `#define __user __attribute__((noderef, address_space(__user)))
typedef int __attribute__((bitwise)) be32;
int undeclared(int __user *user, int *plain, be32 big)
{
	int *null = 0;
	plain = user;
	if (plain) {
		int big = *user;
		return big / 0 + (char)0x1234;
	}
	big |= 1;
	(void)(be32 *)plain;
	return big + 1;
}
`;

describeWith(["sparse"], "checker sparse sparse", () => {
  test("the C program's output has the engine's types and continuations", async () => {
    const tree = scratchTree({ "a.c": SOURCE, "runchecks.cfg": "run sparse\nchecker sparse\naddflags -Wshadow" });
    tree.write({ "b.c": `${SOURCE.split("\n")[0]}\nstatic int same(int __user *a, int *b) { return a == b; }\n` });
    const withoutColumns = async () => (await tree.run(".")).stderr.replace(/(:\d+):\d+|(?<=suppressed);.*/g, "$1");
    const builtIn = await withoutColumns();
    tree.write({ "runchecks.cfg": "run sparse\nchecker sparse sparse\naddflags -Wshadow" });
    expect(await withoutColumns()).toBe(builtIn);
    expect(findingsIn(builtIn)).toEqual(
      expect.arrayContaining(["a.c:3 DECL", "a.c:6 ADDRESS_SPACE", "a.c:8 SHADOW", "b.c:2 ARG_AS_COMP"]),
    );
  });

  test("suppressed findings do not use up its limit", async () => {
    const many = Array.from({ length: 120 }, (_, index) => `int global${index};\n`).join("");
    const config = "run sparse\nchecker sparse sparse\npervasive DECL";
    const tree = scratchTree({ "a.c": `${many}static int *p = 0;\n`, "runchecks.cfg": config });
    expect(findingsIn((await tree.run("a.c")).stderr)).toEqual(["a.c:121 NON_POINTER_NULL"]);
  });

  test("in a kernel, only the warnings that are off there are taken out", async () => {
    const source = "void *memset(void *, int, unsigned long);\nvoid f(char *p) { memset(p, 0, 200000); }\n";
    const config = "run sparse\nchecker sparse sparse";
    const tree = scratchTree({ "scripts/Kbuild.include": "", "a.c": source, "runchecks.cfg": config });
    expect(findingsIn((await tree.run("a.c", "--", "-m64")).stderr)).toEqual(["a.c:2 DECL"]);
  });

  test("a missing header is a failure", async () => {
    const tree = scratchTree({ "a.c": '#include "gone.h"\n', "runchecks.cfg": "run sparse\nchecker sparse sparse" });
    expect((await tree.run("-w", "a.c")).status).toBe(2);
  });
});
