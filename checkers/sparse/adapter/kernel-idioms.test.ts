import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findingsIn } from "../../../src/testing/lint.ts";
import { describeWith, kernel } from "../../../src/testing/real-tools.ts";
import { scratchTree } from "../../../src/testing/scratch.ts";

const IDIOMS = readFileSync(new URL("kernel-idioms.c", import.meta.url), "utf8");

describeWith(["kernel", "make", "gcc"], "a module in the kernel's recommended style", () => {
  const FAULTS = [
    ["cpu_to_le32(word)", "word"],
    ["rcu_replace_pointer(port->table, no_free_ptr(fresh), lockdep_is_held(&port->setup))", "port->table"],
    ["guard(spinlock_irqsave)(&port->lock)", "if (word) spin_lock(&port->lock)"],
    ["__bpf_kfunc u64", "u64"],
  ];

  test("passes the default gate, which still sees faults in it", async () => {
    const faulty = FAULTS.reduce((text, [right, wrong]) => text.replace(right, wrong), IDIOMS);
    const tree = scratchTree({ Kbuild: "obj-m := right.o wrong.o\n", "right.c": IDIOMS, "wrong.c": faulty });
    const { stderr } = await tree.run("-f", "-j1", "--run:sparse", "--kbuild", kernel.build, ".");
    expect(stderr).toMatch(/2 files checked/);
    const found = new Set(findingsIn(stderr).map((finding) => finding.replace(/:\d+/, "")));
    expect([...found].sort()).toEqual(
      ["ADDRESS_SPACE", "CONTEXT", "DECL", "PTR_INHERIT"].map((type) => `wrong.c ${type}`),
    );
  });
});
