import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RUNCHECKS, start } from "../testing/built.ts";
import { findingsIn } from "../testing/lint.ts";
import { describeWith, kernel } from "../testing/real-tools.ts";
import { scratchTree } from "../testing/scratch.ts";
import { goalsFor } from "./kbuild-goals.ts";

const MODULE = {
  Kbuild: "obj-m := demo.o\nccflags-y := -w\n",
  "demo.c": `// SPDX-License-Identifier: GPL-2.0
#include <linux/types.h>

/**
 * demo_read() - reads
 */
int demo_read(int __user *from)
{
	return *from ;
}
`,
};
const FINDINGS = ["demo.c:7 DECL", "demo.c:9 NO_DEREF", "demo.c:9 SPACING", "demo.c:8 PARAM_DESC"];
const found = (stderr: string) => findingsIn(stderr).map((finding) => finding.replace(/.*\//, ""));

describeWith(["kernel", "make", "gcc", "perl"], "a real kernel", () => {
  test("make checks an external module with the kernel's tools and the module's config", async () => {
    const tree = scratchTree(MODULE);
    const make = (flags: string) =>
      start(tree, [
        "make",
        "-s",
        "-C",
        kernel.build,
        `M=${tree.root}`,
        "C=2",
        `CHECK=${RUNCHECKS}`,
        `CF=${flags}`,
        "demo.o",
      ]);
    const reporting = await make("-f -w");
    expect(found(`${reporting.stderr}`)).toEqual(FINDINGS);
    expect(reporting.exitCode).toBe(0);

    tree.write({ "runchecks.cfg": "checker sparse\npervasive DECL NO_DEREF\n" });
    const failing = await make("");
    expect(found(`${failing.stderr}`)).toEqual(["demo.c:9 SPACING"]);
    expect(failing.exitCode).not.toBe(0);
    expect(await make("--run:sparse")).toMatchObject({ exitCode: 0, stdout: "", stderr: "" });
  });

  test("--kbuild finds a module's flags", async () => {
    const { stderr } = await scratchTree(MODULE).run("-f", "--kbuild", kernel.build, ".");
    expect(found(stderr)).toEqual(FINDINGS);
  });

  test("--kbuild takes paths from the kernel's root, and counts files that are not configured", async () => {
    const files = ["net/ipv4/protocol.c", "net/ipv4/tcp_bbr.c"];
    const { stderr } = await scratchTree().run("-f", "--run:sparse", "--kbuild", kernel.build, ...files);
    expect(stderr).toMatch(/tcp_bbr\.c has no compile command.*\n.*1 file checked, 1 skipped, 0 failed/);
  });

  test("--kbuild fails a file for which make's dry run failed, and takes a module's file for the module's", async () => {
    const kbuild = "obj-m := demo.o lib/bcd.o\n$(obj)/demo.o: $(obj)/gone.h\n";
    const tree = scratchTree({ ...MODULE, Kbuild: kbuild, "lib/bcd.c": "static int *p = 0;\n" });
    const { status, stderr } = await tree.run("-f", "--run:sparse", "--kbuild", kernel.build, ".");
    expect(stderr).toMatch(/sparse failed on demo\.c: make gave no compile command: .*gone\.h/);
    expect(found(stderr)).toEqual(["bcd.c:1 NON_POINTER_NULL"]);
    expect(status).toBe(2);
  });

  test.each([
    ["net/ipv4", ["net/ipv4/"]],
    ["drivers/gpu/drm/i915/gt", ["drivers/gpu/drm/i915/"]],
    ["drivers/gpu/drm/i915/gvt", ["drivers/gpu/drm/i915/"]],
    ["arch/x86/pci", ["arch/x86/pci/"]],
    ["arch", []],
    [".", []],
  ])("%s is built by the goals %j", (folder, goals) => {
    expect(goalsFor([join(kernel.source, folder)], kernel.source)).toEqual([goals]);
  });
});

test("--kbuild refuses a kernel that is not prepared", async () => {
  const { status, stderr } = await scratchTree({ Makefile: "" }).run("--kbuild", ".", ".");
  expect(stderr).toContain("is not a prepared kernel");
  expect(status).toBe(2);
});

describeWith(["make"], "--kbuild", () => {
  test("fails the files below a broken makefile, and names a compiler that is missing", async () => {
    const tree = scratchTree({
      "include/config/auto.conf": "",
      "include/config/auto.conf.cmd": 'ifneq "$(CC)" "no-such-gcc"\n',
      "scripts/Kbuild.include": "",
      Makefile: "all:\n\t$(CHECK) -DX a.c\n\t$(MAKE) -f d/Makefile\n",
      "d/Makefile": "broken\n",
      "runchecks.cfg": "run sparse\n",
      ...Object.fromEntries(["a.c", "unused.c", "d/b.c"].map((name) => [name, ""])),
    });
    const { status, stderr } = await tree.run("--kbuild", ".", ".");
    expect(stderr).toContain("warning: no-such-gcc, the compiler of this build, is not on the PATH");
    expect(stderr).toMatch(/failed on d\/b\.c: .*missing separator.*1 file checked, 1 skipped, 1 failed/s);
    expect(status).toBe(2);
  });

  test("asks for a folder's modules, which an older kernel builds only on request", async () => {
    const tree = scratchTree({
      "include/config/auto.conf": "",
      "scripts/Kbuild.include": "",
      Makefile: "KBUILD_MODULES :=\n.PHONY: d/\nd/:\n\t$(if $(KBUILD_MODULES),$(CHECK) -DMODULE d/b.c)\n",
      "d/Makefile": "obj-m := b.o\n",
      "d/b.c": "static int *p = 0;\n",
    });
    const { stderr } = await tree.run("-f", "--run:sparse", "--kbuild", ".", "d");
    expect(found(stderr)).toEqual(["b.c:1 NON_POINTER_NULL"]);
  });
});

describe("the probe of newer kernels", () => {
  const PROBE = "static inline int f(const int *p)\n{\n\t__typeof_unqual__(*p) copy = *p;\n\treturn copy;\n}\n";

  test.each(["", "-f -v", "--run:checkpatch --fix-inplace", "-j nonsense"])("gets silence with CF='%s'", async (cf) => {
    const tree = scratchTree({ "tmp.Xy12": PROBE, "runchecks.cfg": "an error" });
    const words = `-D__linux__ -Wbitwise ${cf} --arch=x86 -mlittle-endian -m64 tmp.Xy12`.split(/ +/);
    expect(await tree.run(...words)).toEqual({ status: 0, stdout: "", stderr: "" });
  });
});
