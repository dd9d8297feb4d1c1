import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RUNCHECKS, serverPids, start, withServer } from "../testing/built.ts";
import { type Files, type Scratch, scratchTree, untilCacheable } from "../testing/scratch.ts";

const HEADER = `struct mutex { int owner; };
void mutex_lock(struct mutex *m), mutex_unlock(struct mutex *m);
struct dev;
struct dev_ops { void (*enter)(struct dev *d), (*done)(struct dev *d); };
struct dev { int busy; struct mutex lock; const struct dev_ops *ops; };
void finish(struct dev *d), middle(struct dev *d), dev_unlock(struct dev *d), count(struct dev *d), outer(struct dev *d);
int begin(struct dev *d);
`;
const source = (text: string) => `#include "dev.h"\n${text}\n`;
const FINISH = "void finish(struct dev *d) { mutex_unlock(&d->lock); }";
const IDLE = "void finish(struct dev *d) { d->busy = 0; }";
const USER = "void use(struct dev *d) { mutex_lock(&d->lock); finish(d); }";
const LEAK = "'use' - 'd->lock' is still held on return";

async function project(sources: Readonly<Record<string, string>>, others: Files = {}): Promise<Scratch> {
  const files = Object.fromEntries(Object.entries(sources).map(([name, text]) => [name, source(text)]));
  const tree = scratchTree({
    "runchecks.cfg": "run sparse\nchecker sparse\naddflags -Wno-decl\n",
    "dev.h": HEADER,
    ...files,
    ...others,
  });
  await untilCacheable();
  return tree;
}

async function indexed(...given: Parameters<typeof project>): Promise<Scratch> {
  const tree = await project(...given);
  expect(await tree.run("index")).toMatchObject({ status: 0 });
  return tree;
}

async function edit(tree: Scratch, files: Files): Promise<void> {
  tree.write(files);
  await untilCacheable();
}

async function check(tree: Scratch, ...args: string[]) {
  const { stdout, stderr, status } = await tree.run("--format=json", ...(args.length > 0 ? args : ["."]));
  const report = JSON.parse(stdout);
  const findings = report.findings.map(({ message }) => message.replace("context imbalance in ", ""));
  return { findings, report, stderr, status };
}

function indexFiles({ environment }: Scratch, kind = ""): string[] {
  const folder = join(environment.RUNCHECKS_CACHE_DIR as string, "indexes");
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile() && path.slice(folder.length).includes(kind));
}

const BEGIN = "int begin(struct dev *d) { if (d->busy) return -16; mutex_lock(&d->lock); return 0; }";
const COUNT = "void count(struct dev *d) { mutex_lock(&d->lock); d->busy++; mutex_unlock(&d->lock); }";
const OPS = (...names: string[]) =>
  names.map((name) => `const struct dev_ops ${name}_ops = { .done = ${name} };`).join("");
const THROUGH_OPS = "void use(struct dev *d) { mutex_lock(&d->lock); d->ops->done(d); }";

describe("locks across files", () => {
  test.for<[string, string[], string[]]>([
    ["a release in another file", [USER, FINISH], []],
    [
      "a release two files away",
      [USER, "void finish(struct dev *d) { middle(d); }", FINISH.replace("finish", "middle")],
      [],
    ],
    [
      "a name that promises too much",
      [USER.replace("finish", "dev_unlock"), IDLE.replace("finish", "dev_unlock")],
      [LEAK],
    ],
    [
      "a lock that a result tells of",
      ["int use(struct dev *d) { int e = begin(d); if (e) return e; finish(d); return 0; }", BEGIN, FINISH],
      [],
    ],
    [
      "a result that is ignored",
      ["void use(struct dev *d) { begin(d); finish(d); finish(d); }", BEGIN, FINISH],
      ["'use' - 'd->lock' is released but not held"],
    ],
    [
      "an early return",
      ["void use(struct dev *d, int x) { if (begin(d) || x) return; finish(d); }", BEGIN, FINISH],
      [LEAK],
    ],
    [
      "a deadlock",
      ["void use(struct dev *d) { mutex_lock(&d->lock); count(d); mutex_unlock(&d->lock); }", COUNT],
      ["'use' - 'd->lock' is taken while already held"],
    ],
    [
      "a deadlock three files away",
      [
        "void use(struct dev *d) { mutex_lock(&d->lock); outer(d); mutex_unlock(&d->lock); }",
        "static void hop(struct dev *d) { middle(d); } void outer(struct dev *d) { hop(d); }",
        "void middle(struct dev *d) { count(d); }",
        COUNT,
      ],
      ["'use' - 'd->lock' is taken while already held"],
    ],
    [
      "another object's lock",
      ["void use(struct dev *d, struct dev *e) { mutex_lock(&d->lock); count(e); mutex_unlock(&d->lock); }", COUNT],
      [],
    ],
    [
      "a need that only the definition states",
      [
        "void use(struct dev *d) { count(d); }",
        "void count(struct dev *d) __attribute__((context(&d->lock, 1, 1))) { d->busy++; }",
      ],
      ["'use' - 'd->lock' is not held for a call that needs it"],
    ],
    [
      "a leak that is the callee's alone",
      ["void use(struct dev *d) { count(d); }", "void count(struct dev *d) { mutex_lock(&d->lock); }"],
      ["'count' - 'd->lock' is still held on return"],
    ],
    [
      "a member whose targets all release",
      [
        THROUGH_OPS,
        `static ${FINISH.replace("finish", "one")} ${OPS("one")}`,
        `static ${FINISH.replace("finish", "two")} ${OPS("two")}`,
      ],
      [],
    ],
    ["a member whose target does not", [THROUGH_OPS, `static ${IDLE.replace("finish", "one")} ${OPS("one")}`], [LEAK]],
    [
      "a member that is assigned",
      [
        "void use(struct dev *d) { mutex_lock(&d->lock); d->ops->enter(d); mutex_unlock(&d->lock); }",
        `${COUNT} void set(struct dev_ops *o) { o->enter = count; }`,
      ],
      ["'use' - 'd->lock' is taken while already held"],
    ],
    [
      "a member with an unknown target",
      [
        "void use(struct dev *d) { mutex_lock(&d->lock); d->ops->enter(d); mutex_unlock(&d->lock); }",
        `${COUNT} void set(struct dev_ops *o, void *f) { o->enter = f ? f : count; }`,
      ],
      [],
    ],
    [
      "a function that is passed as an argument",
      [
        "static void with(struct dev *d, void (*last)(struct dev *)) { mutex_lock(&d->lock); last(d); } void use(struct dev *d) { with(d, finish); }",
        FINISH,
      ],
      [],
    ],
    [
      "a member that releases once too often",
      [
        THROUGH_OPS.replace("d->ops", "mutex_unlock(&d->lock); d->ops"),
        `static ${FINISH.replace("finish", "one")} ${OPS("one")}`,
      ],
      ["'use' - 'd->lock' is released but not held"],
    ],
    [
      "a leak on an error path, which does not spread",
      [
        "void use(struct dev *d) { middle(d); }",
        "void middle(struct dev *d) { begin(d); }",
        "int begin(struct dev *d) { mutex_lock(&d->lock); if (d->busy) return -16; mutex_unlock(&d->lock); return 0; }",
      ],
      ["'begin' - 'd->lock' is still held on return"],
    ],
    [
      "a wrapper that passes on a locked object",
      [
        "struct dev *get(int); struct dev *get_first(void) { return get(0); }",
        "struct dev *find(int); struct dev *get(int id) { struct dev *d = find(id); if (!d) return d; mutex_lock(&d->lock); return d; }",
        "struct dev *get(int); void use(void) { struct dev *d = get(1); if (d) mutex_unlock(&d->lock); }",
      ],
      [],
    ],
    [
      "a recursion",
      [
        USER,
        "void finish(struct dev *d) { mutex_unlock(&d->lock); if (d->busy) middle(d); }",
        "void middle(struct dev *d) { mutex_lock(&d->lock); finish(d); }",
      ],
      [],
    ],
  ])("%s", async ([, sources, expected]) => {
    const tree = await indexed(Object.fromEntries(sources.map((text, index) => [`f${index}.c`, text])));
    expect((await check(tree)).findings).toEqual(expected);
  });

  const BRANCHES = "if (d->busy == probe()) { mutex_lock(&other); mutex_unlock(&other); }".repeat(7);

  test.for<[string, string[]]>([
    [
      "of one lock, in a function that hands over another",
      [
        "int begin(struct dev *d) { mutex_lock(&other); GONE(mutex_unlock(&other)); mutex_lock(&d->lock); return 0; } void shut(void) { mutex_lock(&other); mutex_unlock(&other); }",
        "void use(struct dev *d) { begin(d); mutex_unlock(&d->lock); }",
      ],
    ],
    [
      "after a callee whose result tells of the lock, among many branches",
      [
        `void use(struct dev *d) { ${BRANCHES} if (begin(d)) return; GONE(mutex_unlock(&d->lock)); }`,
        BEGIN + USER,
        FINISH,
      ],
    ],
    [
      "beside a pair that is meant to hand the lock over",
      [
        "void off(void) { mutex_lock(&other); } void on(void) { mutex_unlock(&other); } void set(void) { mutex_lock(&other); GONE(mutex_unlock(&other)); }",
      ],
    ],
    [
      "in the stop of an iterator",
      [
        `struct seq_operations { void (*start)(void), (*stop)(void); };
         static void first(void) { mutex_lock(&other); } static void last(void) { GONE(mutex_unlock(&other)); }
         const struct seq_operations ops = { first, last };`,
      ],
    ],
    [
      "of a reader, before a pause in a loop",
      [
        `void rcu_read_lock(void), rcu_read_unlock(void);
         void count(struct dev *d) { rcu_read_lock(); while (probe()) { GONE(rcu_read_unlock()); rcu_read_lock(); } rcu_read_unlock(); }`,
        "void rcu_read_lock(void), rcu_read_unlock(void); void use(struct dev *d) { rcu_read_unlock(); count(d); rcu_read_lock(); }",
      ],
    ],
    [
      "of what a header's inline function has taken",
      ['#include "take.h"\nvoid use(struct dev *d) { take(d); GONE(mutex_unlock(&d->lock)); }'],
    ],
  ])("a lost release is noticed %s", async ([, sources]) => {
    const header = (gone: string) => `${HEADER}extern struct mutex other; int probe(void);\n#define GONE(x) ${gone}\n`;
    const tree = await indexed(Object.fromEntries(sources.map((text, index) => [`f${index}.c`, text])), {
      "dev.h": header("x"),
      "take.h": "static inline void take(struct dev *d) { mutex_lock(&d->lock); }\n",
    });
    expect((await check(tree)).findings).toEqual([]);
    await edit(tree, { "dev.h": header("(void)0") });
    expect((await check(tree)).findings).not.toEqual([]);
  });

  test("a file that only takes the address of a function is not read again for it", async () => {
    const tree = await project({ "a.c": OPS("finish"), "b.c": FINISH });
    expect((await tree.run("index", "-v")).stderr).not.toContain("again");
  });

  test("a trail leads into the other file, and follows its lines without a new check", async () => {
    const tree = await indexed({
      "a.c": "void use(struct dev *d, int x) { if (begin(d) || x) return; finish(d); }",
      "b.c": BEGIN + FINISH,
    });
    expect((await tree.run("a.c")).stderr).toMatch(
      /^b\.c:2:\d+: +taken here\nb\.c:2:\d+: +still held when 'begin' returns here\na\.c:2:/m,
    );
    await edit(tree, { "b.c": source(`\n\n${BEGIN}${FINISH}`) });
    const { stderr } = await tree.run("a.c", "--stats");
    expect(stderr).toMatch(/^b\.c:4:\d+: +taken here/m);
    expect(stderr).toMatch(/result cache hits +100/);
  });
});

describe("staying fresh", () => {
  test("a run says whether it had an index", async () => {
    const tree = await project({ "a.c": USER, "b.c": FINISH });
    expect(await check(tree, "a.c")).toMatchObject({
      findings: [LEAK],
      stderr: expect.stringContaining("; no index"),
      report: { index: { state: "none" } },
    });
    expect(await tree.run("a.c", "--index")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("'runchecks index' makes it"),
    });
    await tree.run("index");
    expect(await check(tree, "a.c")).toMatchObject({
      findings: [],
      stderr: expect.stringContaining("used the index of 2 files"),
    });
    expect((await check(tree, "a.c", "--no-index")).findings).toEqual([LEAK]);
    await tree.run("cache", "clean");
    expect((await check(tree, "a.c")).findings).toEqual([LEAK]);
  });

  test("only what depends on an edit is read again", async () => {
    const tree = await indexed({ "a.c": USER, "b.c": FINISH, "c.c": COUNT });
    const update = async (files: Files) => edit(tree, files).then(async () => (await tree.run("index")).stderr);
    expect(await update({})).toContain("3 files indexed, 0 read anew");
    expect(await update({ "c.c": source(BEGIN) })).toContain("1 read anew");
    expect(await update({ "b.c": source(FINISH.replace("{", "{ if (d->busy)")) })).toContain("2 read anew");
    expect(await update({ "dev.h": `${HEADER}\n` })).toContain("3 read anew");
  });

  test("--stats gives one block for all the rounds", async () => {
    const tree = await project({ "a.c": USER, "b.c": FINISH });
    const { stderr } = await tree.run("index", "--stats");
    expect(stderr.match(/result cache hits.*/g)).toEqual([expect.stringContaining("(0 of 3)")]);
  });

  test.for<[string, (tree: Scratch) => void]>([
    ["an edit", (tree) => tree.write({ "lib/b.c": `#include "../dev.h"\n${IDLE}\n` })],
    ["a header's edit", (tree) => tree.write({ "lib/on.h": "#define ON 0\n" })],
    ["a config's edit", (tree) => tree.write({ "lib/runchecks.cfg": "checker sparse\nlock ignore mutex_unlock\n" })],
    ["a deletion", (tree) => rmSync(join(tree.root, "lib/b.c"))],
  ])("a cached clean result does not outlive %s in a file that the check does not cover", async ([, change]) => {
    const library = `#include "../dev.h"\n#include "on.h"\n#if ON\n${FINISH}\n#endif\n`;
    const tree = await indexed({ "a.c": USER }, { "lib/b.c": library, "lib/on.h": "#define ON 1\n" });
    expect((await check(tree, "a.c")).findings).toEqual([]);
    change(tree);
    expect(await check(tree, "a.c")).toMatchObject({ findings: [LEAK], report: { index: { state: "fresh" } } });
  });

  test("a build's call is quiet with a fresh index, and warns of one that is too stale to mend in passing", async () => {
    const many = Object.fromEntries(Array.from({ length: 33 }, (_, index) => [`m${index}.c`, ""]));
    const tree = await indexed({ "a.c": USER, "b.c": FINISH, ...many });
    expect(await tree.run("a.c", "--", "-O2")).toEqual({ status: 0, stdout: "", stderr: "" });
    await edit(tree, { "dev.h": `${HEADER}\n` });
    expect((await tree.run("a.c", "--", "-O2")).stderr).toContain("the index is stale for 34 files");
    const { report } = await check(tree, "a.c");
    expect([report.index.state, report.partlyChecked.length]).toEqual(["stale", 1]);
    expect((await check(tree)).report.index.state).toBe("fresh");
    expect((await tree.run("index")).stderr).toContain("0 read anew");
  });

  test.for(["manifest", "units", "details", "inputs"])("damage to the %s is said or mended", async (kind) => {
    const tree = await indexed({
      "a.c": "void use(struct dev *d) { mutex_lock(&d->lock); count(d); mutex_unlock(&d->lock); }",
      "b.c": COUNT,
    });
    const damage = () => {
      for (const path of indexFiles(tree, kind)) writeFileSync(path, readFileSync(path, "utf8").replace(/.$/, "?"));
    };
    damage();
    const { findings, stderr } = await check(tree, "a.c");
    if (kind === "inputs") expect(findings).toHaveLength(1);
    else expect(stderr).toContain("the index is damaged");
    await tree.run("index");
    damage();
    await tree.run("index");
    expect(await check(tree, "a.c")).toMatchObject({ findings: { length: 1 }, report: { index: { state: "fresh" } } });
  });

  test("the server makes the index, and mends on the disk what it still has whole in memory", async () => {
    const tree = await project({ "a.c": USER, "b.c": FINISH });
    const served = withServer(tree);
    await start(served, [RUNCHECKS, "index"]);
    expect(await serverPids(served)).toHaveLength(1);
    expect((await start(served, [RUNCHECKS, "a.c"])).stderr).toContain("used the index of 2 files");
    for (const path of indexFiles(tree, "units")) writeFileSync(path, "?");
    expect((await start(served, [RUNCHECKS, "index"])).stderr).toContain("2 read anew");
    await edit(tree, { "b.c": source(IDLE) });
    expect((await start(served, [RUNCHECKS, "index"])).stderr).toContain("1 read anew");
  });

  test("an edit that keeps a file's size and time is noticed", async () => {
    const tree = await indexed({ "a.c": USER, "b.c": FINISH });
    const path = join(tree.root, "b.c");
    execFileSync("cp", ["-p", path, `${path}.old`]);
    await edit(tree, { "b.c": source(IDLE.padEnd(FINISH.length)) });
    execFileSync("touch", ["-r", `${path}.old`, path]);
    expect((await check(tree, "a.c")).findings).toEqual([LEAK]);
  });

  test("a file that cannot be read is named, and the others are indexed", async () => {
    const tree = await project({ "a.c": USER, "b.c": `#include "made.h"\n${FINISH}` });
    expect(await tree.run("index")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/b\.c is not in the index: .*made\.h/),
    });
    expect((await check(tree, "a.c")).stderr).toContain("1 of them unreadable");
    tree.write({ "made.h": "" });
    expect((await check(tree, "a.c")).findings).toEqual([]);
  });

  test("a cache folder that cannot be written is an error", async () => {
    const tree = await project({ "a.c": USER });
    const { status, stderr } = await tree.runWith(
      { environment: { RUNCHECKS_CACHE_DIR: join(tree.root, "a.c/x") } },
      "index",
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining("cannot write the index")]);
  });

  test.for([
    ["--since", "HEAD~2"],
    ["review", "HEAD~2..HEAD"],
  ])("%s blames a change for what it does to another file", async (words) => {
    const tree = await indexed({ "a.c": USER, "b.c": FINISH, "c.c": COUNT });
    const git = (...args: string[]) =>
      execFileSync("git", ["-c", "user.name=T", "-c", "user.email=t@example.org", ...args], { cwd: tree.root });
    git("init", "-q");
    git("add", ".");
    git("commit", "-qm", "First");
    await edit(tree, { "b.c": source(IDLE) });
    git("commit", "-qam", "Second");
    await edit(tree, { "c.c": source(`\n${COUNT}`) });
    git("commit", "-qam", "Third");
    const { findings, report, stderr } = await check(
      tree,
      ...words,
      "--stats",
      ...(words[0] === "review" ? [] : ["."]),
    );
    expect(stderr.match(/elapsed time/g)).toHaveLength(1);
    expect([findings, report.checked.sparse]).toEqual([[LEAK], ["a.c", "b.c", "c.c"]]);
  });
});
