import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { describeWith } from "../testing/real-tools.ts";
import { scratchTree } from "../testing/scratch.ts";

describeWith(["make"], "the answer of make's dry run", () => {
  test("is kept until a makefile, a variable that one names, or the set of sources changes", async () => {
    const tree = scratchTree({
      "include/config/auto.conf": "",
      Makefile: "d/: FORCE\n\t$(MAKE) -f $(firstword $(wildcard d/Kbuild) d/Makefile)\nFORCE:\n",
      "d/Makefile": "all:\n\t$(CHECK) -Done $(EXTRA) d/a.c\n",
      "d/a.c": "",
      "runchecks.cfg": "checker show echo\ncflags\nrun show\n",
    });
    const flags = async (environment = {}) => {
      await sleep(20);
      const { stderr } = await tree.runWith({ environment }, "-v", "--kbuild", ".", "d");
      return `${/warning: (.*) d\/a\.c/.exec(stderr)?.[1]} ${stderr.includes("running make") ? "asked" : "kept"}`;
    };
    expect([await flags(), await flags({ UNRELATED: "1" })]).toEqual(["-Done asked", "-Done kept"]);
    expect([await flags({ EXTRA: "-Dx" }), await flags()]).toEqual(["-Done -Dx asked", "-Done asked"]);
    tree.write({ "d/Makefile": "all:\n\t$(CHECK) -Dtwo d/a.c\n" });
    expect([await flags(), await flags()]).toEqual(["-Dtwo asked", "-Dtwo kept"]);
    tree.write({ "d/Kbuild": "all:\n\t$(CHECK) -Dthree d/a.c\n" });
    expect(await flags()).toBe("-Dthree asked");
    tree.write({ "d/b.c": "" });
    expect(await flags()).toBe("-Dthree asked");
  });
});
