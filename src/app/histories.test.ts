/** Random histories of a small project. `RUNCHECKS_FUZZ_RUNS` and `RUNCHECKS_FUZZ_SEED` make more, or others. */
import { existsSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { RUNCHECKS, start } from "../testing/built.ts";
import { FUZZ_SETTINGS } from "../testing/fuzz.ts";
import { addSubmodule, commitAll } from "../testing/git.ts";
import { describeWith } from "../testing/real-tools.ts";
import { scratchTree, untilCacheable } from "../testing/scratch.ts";

/** Reports the listed words. While `../dying` exists, it stops after a line that is no real finding. */
const WORDS = `#!/bin/sh
for file; do :; done
if [ -e "$(dirname "$0")/../dying" ]; then echo "$file:1: warning: last words"; exit 3; fi
grep -Hno -f "\${1#-f}" "$file" | sed 's/:\\([a-z]*[0-9]*\\)$/: warning: \\1/'
`;
const HEADERS = ["one/level.h", "two/level.h", "lib/level.h"];
const INCLUDES = ["<linked/level.h>", "<alias.h>", '"../lib/level.h"', "<level.h>"];

/** Each finding has a message of its own, so the difference of two runs is that of their messages. */
class Project {
  readonly tree = scratchTree({ words: WORDS, list: "todo[0-9]*\n", "include/.keep": "", "src/.keep": "" });
  private count = 0;
  private readonly lines = new Map<string, string[]>();

  constructor() {
    for (const [index, header] of HEADERS.entries()) this.setLevel(header, index);
    this.link("linked", "../one");
    this.link("alias.h", "../two/level.h");
    for (const index of INCLUDES.keys()) this.addSource(index === 2 ? "lib" : "src", index);
    this.configure(0);
    addSubmodule(this.tree, "lib");
  }

  path(name: string): string {
    return join(this.tree.root, name);
  }

  source(choice: number): string {
    const names = [...this.lines.keys()];
    return names[choice % names.length];
  }

  setLevel(header: string, level: number): void {
    this.tree.write({ [header]: `#undef LEVEL\n#define LEVEL ${level % 3}\n` });
  }

  link(name: string, target: string): void {
    rmSync(this.path(`include/${name}`), { force: true });
    symlinkSync(target, this.path(`include/${name}`));
  }

  addSource(folder: string, choice: number): void {
    const conditions = ["LEVEL == 0", "LEVEL == 1", "LEVEL == 2", "defined EXTRA", '__has_include("extra.h")'];
    const warnings = conditions.map((condition) => `#if ${condition}\n#warning w${++this.count}\n#endif`);
    const name = `${folder}/f${++this.count}.c`;
    this.lines.set(name, [`#include ${INCLUDES[choice % INCLUDES.length]}`, ...warnings]);
    this.edit(name, 1);
  }

  edit(name: string, choice: number): void {
    const lines = this.lines.get(name) ?? [];
    if (choice % 3 === 0 && lines.length > 1) lines.splice(1 + (choice % (lines.length - 1)), 1);
    else lines.splice(1, 0, `/* todo${++this.count} fixme${this.count} */`);
    this.tree.write({ [name]: `${lines.join("\n")}\n` });
  }

  rename(name: string): void {
    const newName = `src/f${++this.count}.c`;
    renameSync(this.path(name), this.path(newName));
    this.lines.set(newName, this.lines.get(name) ?? []).delete(name);
  }

  remove(name: string): void {
    rmSync(this.path(name));
    this.lines.delete(name);
  }

  toggle(name: string, text: string): void {
    if (existsSync(this.path(name))) rmSync(this.path(name));
    else this.tree.write({ [name]: text });
  }

  configure(bits: number): void {
    const lines = [
      `run sparse ${bits & 1 ? "" : "cc"} words`,
      `checker sparse\naddflags ${bits & 2 ? "-DEXTRA" : "-DOTHER"}`,
      "checker cc gcc -fsyntax-only -fno-diagnostics-show-caret\ncflags",
      `checker words ./words -flist\ntypedef TODO todo\n${bits & 4 ? "pervasive TODO" : ""}`,
    ];
    this.tree.write({ "runchecks.cfg": lines.join("\n") });
  }

  async run(...options: string[]) {
    await untilCacheable();
    const { exitCode, stderr } = await start(this.tree, [
      RUNCHECKS,
      "-j1",
      "--root=.",
      ...options,
      ".",
      "--",
      "-Iinclude",
      "-Itwo",
    ]);
    const messages = Array.from(
      `${stderr}`.matchAll(/^\S+ ([A-Z]+):\w+: (.*)/gm),
      ([, checker, text]) => `${checker} ${text}`,
    );
    return { exitCode, stderr, messages: messages.sort() };
  }
}

const STEPS: Record<string, (project: Project, first: number, second: number) => unknown> = {
  "edit a file": (project, file, edit) => project.edit(project.source(file), edit),
  "add a file": (project, folder, include) => project.addSource(folder % 2 ? "src" : "lib", include),
  "rename a file": (project, file) => project.rename(project.source(file)),
  "delete a file": (project, file) => project.remove(project.source(file)),
  "edit a header": (project, header, level) => project.setLevel(HEADERS[header % 3], level),
  "shadow a header": (project, level) => project.toggle("include/level.h", `#define LEVEL ${level % 3}\n`),
  "add what __has_include tests": (project) => project.toggle("src/extra.h", ""),
  "turn a link to a folder": (project, folder) =>
    project.link("linked", ["../lib", "../two", project.path("lib")][folder % 3]),
  "turn a link to a file": (project, header) => project.link("alias.h", `../${HEADERS[header % 3]}`),
  "change the config": (project, bits) => project.configure(bits),
  "change a checker's data": (project) => project.tree.write({ list: "fixme[0-9]*\n" }),
  "have a checker die once": async (project, file) => {
    project.edit(project.source(file), 1);
    writeFileSync(project.path("../dying"), "");
    expect((await project.run()).stderr).toContain("words failed on");
    rmSync(project.path("../dying"));
  },
};

const NAMES = Object.keys(STEPS);
const histories = fc.sample(
  fc.tuple(
    fc.shuffledSubarray(NAMES, { minLength: NAMES.length }),
    fc.array(fc.nat(99), { minLength: 3 * NAMES.length }),
  ),
  { seed: FUZZ_SETTINGS.seed, numRuns: Math.ceil(FUZZ_SETTINGS.numRuns / 300), unbiased: true },
);

describeWith(["git", "gcc"], "after each step of a random history", () => {
  test.each(histories)(
    "the cache changes nothing, and --since is the difference of two runs: %#",
    { timeout: 600_000 },
    async (names, numbers) => {
      const project = new Project();
      const commit = (): void => {
        for (const folder of ["lib", "."]) commitAll(project.tree, folder);
      };
      commit();
      let old = (await project.run()).messages;
      let newOnes = 0;
      for (const [index, name] of names.entries()) {
        const [first, second, third] = numbers.slice(3 * index);
        await STEPS[name](project, first, second);
        // Either run may be the one that fills the cache.
        const early = third % 2 ? await project.run("--since", "HEAD") : undefined;
        const full = await project.run();
        expect(full, name).toEqual(await project.run("--no-cache"));
        const since = early ?? (await project.run("--since", "HEAD"));
        const expected = full.messages.filter((message) => !old.includes(message));
        expect(since.messages, `${name}\n${since.stderr}`).toEqual(expected);
        expect(since.exitCode, since.stderr).toBe(Number(expected.length > 0));
        newOnes += expected.length;
        if (third % 3 === 0) {
          commit();
          old = full.messages;
        }
      }
      expect(newOnes).toBeGreaterThan(0);
    },
  );
});
