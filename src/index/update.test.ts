import { expect, test } from "vitest";
import { describeWith } from "../testing/real-tools.ts";
import { type Files, scratchTree, untilCacheable } from "../testing/scratch.ts";

const makefileFor = (...names: string[]) => `all:\n${names.map((name) => `\t$(CHECK) d/${name}\n`).join("")}`;

describeWith(["make"], "the index of a kernel's build", () => {
  test("follows an edit without asking make, and asks it again after a makefile has changed", async () => {
    const tree = scratchTree({
      "scripts/Kbuild.include": "",
      "include/config/auto.conf": "",
      Makefile: "all d/: FORCE\n\t$(MAKE) -f d/Makefile\nFORCE:\n",
      "d/Makefile": makefileFor("a.c"),
      "d/a.c": "void a(void) {}\n",
      "d/b.c": "void b(void) {}\n",
    });
    const indexAfter = async (files: Files) => {
      tree.write(files);
      await untilCacheable();
      const { stderr } = await tree.run("index", "-v", "--kbuild", ".");
      return `${/\d+ files? indexed.*/.exec(stderr)?.[0]}; ${stderr.includes("running make") ? "asked" : "kept"}`;
    };
    expect(await indexAfter({})).toBe("1 file indexed, 1 read anew; asked");
    expect(await indexAfter({})).toBe("1 file indexed, 0 read anew; kept");
    expect(await indexAfter({ "d/a.c": "void c(void) {}\n" })).toBe("1 file indexed, 1 read anew; kept");
    expect(await indexAfter({ "d/Makefile": makefileFor("a.c", "b.c") })).toBe("2 files indexed, 1 read anew; asked");
  });
});
