import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { RUNCHECKS, start } from "../../testing/built.ts";
import { git } from "../../testing/git.ts";
import { describeWith, kernel } from "../../testing/real-tools.ts";
import { type Files, type Scratch, scratchTree, untilCacheable } from "../../testing/scratch.ts";
import { based, commit, mailed, review } from "../../testing/series.ts";
import { TOY_KBUILD } from "../../testing/toy-kbuild.ts";
import { cFunction, read, wordTree } from "../../testing/word-checker.ts";

const OLD = cFunction("old", "bad(1);");
const words = (files: Files) => based(wordTree(files));

test("each patch gets what it brings, what it fixes, and the name of the patch that mends it", async () => {
  const tree = words({ "a.c": OLD, "b.c": cFunction("b", "ugly(1);") });
  const first = commit(tree, "[PATCH] a: add new", { "a.c": cFunction("new", "bad(2);") + OLD });
  commit(tree, "[media] move it", { "a.c": null, "sub/z.c": cFunction("new", "bad(2);") + OLD });
  commit(tree, "edit the line", { "sub/z.c": cFunction("new", "bad(3);") + OLD });
  const last = commit(tree, "tidy", { "sub/z.c": OLD, "b.c": null });
  const { status, stderr, report, found } = await review(tree, "base..");
  expect(found).toEqual(["1 a.c:3 BAD", "3 sub/z.c:3 BAD"]);
  expect(report.findings[0]).toMatchObject({
    subject: "a: add new",
    commit: first,
    mendedBy: { patch: 4, commit: last },
  });
  expect(stderr).toContain(`patch  words  subject (+new -fixed)
  1/4  +1 -0  a: add new
  2/4  +0 -0  [media] move it
  3/4  +1 -1  edit the line
  4/4  +0 -2  tidy

[1/4] a: add new (${first.slice(0, 12)})
a.c:3: WORDS:BAD: warning: bad word
    mended by patch 4: tidy
`);
  expect(status).toBe(1);
  expect(await review(tree, "HEAD")).toMatchObject({ status: 0, found: [] });
});

test("without an argument it takes what the upstream lacks, less merges and empty commits", async () => {
  const tree = words({ "a.c": OLD });
  expect(await tree.run("review")).toMatchObject({ status: 2, stderr: expect.stringContaining("no upstream") });
  git(tree, "checkout", "-qb", "side");
  commit(tree, "aside", { "s.c": "ugly\n" });
  git(tree, "checkout", "-qb", "topic", "--track", "main");
  expect(await tree.run("review")).toMatchObject({ status: 0, stderr: expect.stringContaining("no commits") });
  commit(tree, "cover", {});
  commit(tree, "own", { "o.c": "bad\n" });
  git(tree, "merge", "-q", "--no-edit", "side");
  const { stderr, report } = await review(tree);
  expect(report.findings.map(({ subject, file }) => `${subject} ${file}`).sort()).toEqual(["aside s.c", "own o.c"]);
  expect(stderr).toMatch(/1 merge not reviewed\n.*1 empty commit not reviewed/);
});

test("configs are obeyed, also one that git does not know, and a suppression fixes nothing", async () => {
  const tree = words({ "a.c": OLD, ".gitignore": "" });
  commit(tree, "one", { "a.c": `${OLD}bad\nugly\n`, "vendor/v.c": "bad\n" });
  commit(tree, "two", { "a.c": `${OLD}/* runchecks-ignore WORDS:BAD: fine */\nbad\nugly\n` });
  tree.write({ "runchecks.cfg": "exclude vendor\nchecker words\npervasive UGLY\n", "a.c": "uncommitted bad\n" });
  const { found, report, stderr } = await review(tree, "base..");
  expect(found).toEqual(["1 a.c:5 BAD"]);
  expect(report.findings[0].mendedBy).toBeUndefined();
  expect(stderr).toContain("not checked: vendor/v.c: a config excludes it");
});

test("an uncommitted edit to a config counts, and a message that checkpatch cannot read is not passed", async () => {
  const tree = words({ "runchecks.cfg": "" });
  commit(tree, "one", { "a.c": "bad\nugly\n" });
  commit(tree, "two", { README: "" });
  tree.write({ "runchecks.cfg": "checker words\npervasive UGLY\n" });
  expect((await review(tree, "base..")).found).toEqual(["1 a.c:1 BAD"]);
  tree.write({ "runchecks.cfg": "checker checkpatch ./absent.pl\nrun words checkpatch\n" });
  expect(await review(tree, "HEAD")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("checkpatch failed on COMMIT_MESSAGE"),
  });
});

test("a changed header's effects are found in unchanged files and in the header, wherever that lies", async () => {
  const tree = based(
    scratchTree({
      "include/level.h": "#define LEVEL 1\n",
      "src/user.c": "#include <level.h>\n#warning old\n#if LEVEL > 1\n#warning new\n#endif\n",
      "src/other.c": "#warning old\n",
      "src/windows.c": "#include <level.h>\n#include <windows.h>\n",
    }),
  );
  commit(tree, "raise", { "include/level.h": "#define LEVEL 2\n#warning own\n", "include/unused.h": "" });
  const { report, stderr, status } = await review(tree, "HEAD", "--", "-Iinclude");
  expect(report.findings.map(({ file, message }) => `${file} ${message}`)).toEqual([
    "include/level.h own",
    "src/user.c new",
  ]);
  expect(stderr).toContain("not checked: include/unused.h: no file that the configuration builds includes it");
  expect(stderr).toContain("sparse checked src/windows.c in part: as before the patch, it was not checked to its end");
  expect(report.checked.sparse).not.toContain("src/other.c");
  expect(status).toBe(1);
});

test("a compile database serves a renamed file under both names, and a file that it lacks is named", async () => {
  const text = `#ifdef FLAG\n#warning old\n#endif\n${"/* enough to be known again */\n".repeat(5)}`;
  const tree = based(scratchTree({ "a.c": text, ".gitignore": "*.json\n" }));
  commit(tree, "edit", { "a.c": `${text}#if FLAG\n#warning new\n#endif\n`, "unbuilt.c": "#warning unseen\n" });
  commit(tree, "rename", { "a.c": null, "z.c": read(tree, "a.c"), Makefile: "" });
  tree.write({ "compile_commands.json": JSON.stringify([{ file: "z.c", command: "cc -DFLAG -c z.c" }]) });
  const { report, stderr } = await review(tree, "base..");
  expect(report.findings.map(({ patch, message }) => `${patch} ${message}`)).toEqual(["1 new"]);
  expect(stderr).toContain("not checked by sparse: unbuilt.c: the configuration does not build it");
  expect(stderr).toContain("not checked: Makefile: the compile commands are not made again");
});

test("a checker that fails on a patch's file makes the review incomplete", async () => {
  const tree = words({ "a.c": OLD });
  commit(tree, "break", { "a.c": "crash\n" });
  const { status, stderr } = await review(tree, "HEAD");
  expect(stderr).toMatch(/1\/1 {2}\+0 -0 failed.*error: words failed on a\.c/s);
  expect(status).toBe(2);
});

test("after the last patch is reworded or amended, only that one is checked again", async () => {
  const tree = wordTree({ "a.c": OLD, "b.c": OLD });
  const log = join(tree.root, "../log");
  tree.write({ "scripts/words": read(tree, "scripts/words").replace("\n", `\necho "$1" >>${log}\n`) });
  based(tree);
  commit(tree, "one", { "a.c": `${OLD}bad\n` });
  commit(tree, "two", { "b.c": `${OLD}bad\n` });
  const checkedAfter = async (...amending: string[]) => {
    tree.write({ "../log": "" });
    git(tree, "commit", "-q", "--amend", ...amending);
    await untilCacheable();
    expect((await review(tree, "base..")).found).toContain("1 a.c:5 BAD");
    return readFileSync(log, "utf8");
  };
  expect(await checkedAfter("--no-edit")).toContain("a.c");
  expect(await checkedAfter("-m", "reworded")).toBe("");
  tree.write({ "b.c": `${OLD}ugly\n` });
  expect(await checkedAfter("-a", "--no-edit")).toBe("b.c\n");
});

test("in a large tree, readers are found through generated headers, and callers through the index", async () => {
  const compiled = ["user/a.c", "user/through.c", "other/b.c", "lib/take.c", "caller/c.c"];
  const locks = "struct mutex; void mutex_lock(struct mutex *); void mutex_unlock(struct mutex *);\n";
  const take = (body: string) => `#include "../include/locks.h"\nvoid take(struct mutex *m) { ${body} }\n`;
  const user = (header: string) => `#include <${header}>\n#if LEVEL\n#warning new\n#endif\n`;
  const tree = based(
    scratchTree({
      ...Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`many/${index}.c`, ""])),
      ".gitignore": "generated\n",
      "compile_commands.json": JSON.stringify(
        compiled.map((file) => ({ file, command: `cc -Iinclude -Igenerated -c ${file}` })),
      ),
      "generated/all.h": "#include <level.h>\n",
      "include/level.h": "#define LEVEL 0\n",
      "include/locks.h": `${locks}void take(struct mutex *);\n`,
      "user/a.c": user("level.h"),
      "user/through.c": user("all.h"),
      "other/b.c": "#include <absent.h>\n",
      "lib/take.c": take(""),
      "caller/c.c":
        "#include <locks.h>\nstatic __attribute__((used)) void f(struct mutex *m, int x) { take(m); if (x) return; }\n",
    }),
  );
  commit(tree, "raise", { "include/level.h": "#define LEVEL 1\n" });
  commit(tree, "lock", { "lib/take.c": take("mutex_lock(m);") });
  await untilCacheable();
  await tree.run("index", ".");
  const { report } = await review(tree, "base..");
  expect(report.findings.filter(({ patch }) => patch === 1).map(({ file }) => file)).toEqual([
    "user/a.c",
    "user/through.c",
  ]);
  expect(report.checked.sparse.toSorted()).toEqual(["caller/c.c", "lib/take.c", "user/a.c", "user/through.c"]);
});

describeWith(["make"], "with kbuild", () => {
  const FLAGGED = "#ifdef NEW\n#warning flagged\n#endif\n";
  const series = () => {
    const tree = based(scratchTree({ ...TOY_KBUILD, "d/Makefile": "obj-y := a.o\n", "d/a.c": FLAGGED, "d/off.c": "" }));
    commit(tree, "add", { "d/Makefile": "obj-y := a.o b.o\nCFLAGS_b.o := -DNEW\n", "d/b.c": FLAGGED, "d/off.c": ";" });
    commit(tree, "flag", { "d/Makefile": "obj-y := a.o b.o\nccflags-y := -DNEW $(shell touch $(HOME)/ran)\n" });
    return tree;
  };
  const messages = ({ report }) => report.findings.map(({ patch, file, message }) => `${patch} ${file} ${message}`);
  const FOUND = ["1 d/b.c flagged", "2 d/a.c flagged"];
  const atHome = (tree: Scratch): Scratch => ({
    ...tree,
    run: (...args) => tree.runWith({ environment: { HOME: join(tree.root, "..") } }, ...args),
  });

  test("a file that a patch adds to a makefile, or gives other flags, is checked with them", async () => {
    const run = await review(atHome(series()), "--kbuild", ".", "base..");
    expect(messages(run)).toEqual(FOUND);
    expect(run.stderr).toContain("not checked by sparse: d/off.c: the configuration does not build it");
  });

  test("a mailed makefile takes effect only with --trust-patches", async () => {
    const tree = atHome(series());
    tree.write({ "../mbox": mailed(tree) });
    const run = await review(tree, "--kbuild", ".", "../mbox");
    expect(run.stderr).toMatch(
      /d\/Makefile: its change takes effect only with --trust-patches.*\n.*d\/b\.c, d\/off\.c: .*held back/,
    );
    expect(run.found).toEqual([]);
    expect(existsSync(join(tree.root, "../ran"))).toBe(false);
    expect(messages(await review(tree, "--kbuild", ".", "--trust-patches", "../mbox"))).toEqual(FOUND);
  });
});

describeWith(["kernel", "make", "gcc"], "with a real kernel", () => {
  test("a module's new file gets its flags, and make writes nothing among the sources", async () => {
    const tree = based(scratchTree({ Kbuild: "obj-m := a.o\n", "a.c": "" }));
    commit(tree, "add", {
      Kbuild: "obj-m := a.o sub/b.o\nCFLAGS_sub/b.o := -DNEW\n",
      "sub/b.c": "#include <linux/types.h>\n#ifdef NEW\nstatic void *p = 0;\n#endif\n",
    });
    const changedAt = statSync(tree.root).mtimeMs;
    expect((await review(tree, "--run:sparse", "--kbuild", kernel.build, "HEAD")).found).toEqual([
      "1 sub/b.c:3 NON_POINTER_NULL",
    ]);
    expect(statSync(tree.root).mtimeMs).toBe(changedAt);
  });
});

test("mailed scripts and configs are held back, as are those of commits under --untrusted", async () => {
  const tree = words({ "a.c": OLD, "runchecks.cfg": "checker odd sh odd.inc\nrun words odd\n", "odd.inc": "" });
  const touch = `touch ${tree.root}/../ran\n`;
  commit(tree, "silence", {
    "a.c": `${OLD}bad\n`,
    "runchecks.cfg": "checker words\npervasive BAD\n",
    "scripts/words": `#!/bin/sh\n${touch}`,
    "odd.inc": touch,
    "$(id).c": "",
  });
  tree.write({ "../mbox": mailed(tree) });
  const { found, report } = await review(tree, "../mbox");
  expect(found).toEqual(["1 a.c:5 BAD"]);
  const held = report.skipped.flatMap(({ cause, files }) => (cause === "held back" ? files : []));
  expect(held.sort()).toEqual(["$(id).c", "odd.inc", "runchecks.cfg", "scripts/words"]);
  expect(existsSync(join(tree.root, "../ran"))).toBe(false);

  const plain = based(scratchTree({ "a.c": "" }));
  commit(plain, "silence", { "a.c": "#warning new\n", "runchecks.cfg": "exclude a.c\n" });
  expect((await review(plain, "HEAD")).status).toBe(0);
  expect((await review(plain, "--untrusted", "HEAD")).status).toBe(1);
});

function fingerprint({ root }: Scratch): string[] {
  const names = readdirSync(root, { recursive: true, encoding: "utf8" }).sort();
  const digestOf = (path: string) =>
    statSync(path).isFile() ? createHash("md5").update(readFileSync(path)).digest("hex") : "";
  return names.map((name) => `${name} ${digestOf(join(root, name))}`);
}

test("the work tree, index, refs and objects stay as they are, also when the run is interrupted", async () => {
  const tree = wordTree({ "a.c": OLD, "b.c": "" });
  const began = join(tree.root, "../began");
  tree.write({ "scripts/words": `#!/bin/sh\nif grep -q slow "$1"; then touch ${began}; sleep 60; fi\n` });
  based(tree);
  const diffTo = (word: string) => `--- /dev/null\n+++ b/new.c\n@@ -0,0 +1 @@\n+${word}\n`;
  tree.write({ "../quick.diff": diffTo("quick"), "../slow.diff": diffTo("slow"), "b.c": "staged\n" });
  git(tree, "add", "b.c");
  tree.write({ "b.c": "edited\n" });
  utimesSync(join(tree.root, "a.c"), 1, 1);
  const before = fingerprint(tree);
  expect((await review(tree, "../quick.diff")).status).toBe(0);

  const TMPDIR = join(tree.root, "../tmp");
  mkdirSync(TMPDIR);
  const child = start(tree, [RUNCHECKS, "review", "../slow.diff"], { environment: { TMPDIR } });
  await vi.waitUntil(() => existsSync(began), { timeout: 30_000 });
  child.kill("SIGINT");
  expect((await child).exitCode).toBe(130);
  expect(fingerprint(tree)).toEqual(before);
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test.each([
  [["nonsense"], "nonsense is neither a file nor a revision"],
  [["a.c"], "a.c holds neither a mail nor a diff"],
  [["--base", "HEAD", "HEAD"], "--base is for patches"],
  [["--since", "HEAD"], "review cannot be used with --since"],
  [["--format", "mail:a.c", "a.c"], "would overwrite a.c"],
])("review %j is refused", async (given, complaint) => {
  expect(await words({ "a.c": OLD }).run("review", ...given)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(complaint),
  });
});
