import { describe, expect, test } from "vitest";
import { scratchTree, untilCacheable } from "../../src/testing/scratch.ts";
import { FLOW_EXPLANATIONS } from "./explanations.ts";

const LOCKS = "void spin_lock(int *), spin_unlock(int *), msleep(int), nap(void), hold(void), let_go(void);\n";
const SLEEPER = `${LOCKS}void f(int *lock)\n{\n\tspin_lock(lock);\n\tnap();\n\tspin_unlock(lock);\n}\n`;
const TWICE = "void free(void *);\nvoid f(void *p)\n{\n\tfree(p);\n\tfree(p);\n}\n";
const WITH_ALL_TYPES = "run flow\nchecker flow\naddflags -Wunset-local\n";

async function report(tree, ...args) {
  return JSON.parse((await tree.run("--format=json", ...args)).stdout);
}

const typesIn = async (tree, ...args) => (await report(tree, ...args)).findings.map(({ type }) => type);

test.each(FLOW_EXPLANATIONS)("the examples of $name show what they say", async ({ name, bad, good }) => {
  const tree = scratchTree({ "runchecks.cfg": WITH_ALL_TYPES, "bad.c": bad, "good.c": good });
  const { findings, partlyChecked } = await report(tree, ".");
  expect([findings.map(({ file, type }) => `${file} ${type}`), partlyChecked]).toEqual([[`bad.c ${name}`], []]);
  expect((await tree.run("explain", `FLOW:${name}`)).stdout).toContain(bad.split("\n")[1].trim());
});

test("it is off until it is named, even under 'run all'", async () => {
  const tree = scratchTree({ "runchecks.cfg": "run all\nchecker sparse\npervasive DECL\n", "a.c": TWICE });
  expect(await typesIn(tree, "a.c")).toEqual([]);
  expect(await typesIn(tree, "--run:flow", "a.c")).toEqual(["USE_AFTER_FREE"]);
});

test("UNINITIALISED is off until its flag is given, and a suppression of it is then not called unused", async () => {
  const text = "int f(int a)\n{\n\tint b;\n\tif (a)\n\t\tb = 1;\n\treturn b;\n}\n";
  const config = "run flow\nchecker flow\nexcept UNINITIALISED b.c\n";
  const tree = scratchTree({ "runchecks.cfg": config, "a.c": text, "b.c": text });
  expect(await tree.run("--unused", ".")).toMatchObject({ status: 0, stderr: expect.not.stringContaining("except") });
  expect(await typesIn(tree, "--to-flow:-Wunset-local", ".")).toEqual(["UNINITIALISED"]);
});

test("a call among the arguments of a macro goes by its own name", async () => {
  const text = `${LOCKS}#define unlikely(x) (x)\nvoid f(int *l) { spin_lock(l); unlikely(msleep(1)); spin_unlock(l); }\n`;
  const { findings } = await report(scratchTree({ "runchecks.cfg": "run flow\n", "a.c": text }), ".");
  expect(findings).toMatchObject([{ message: "'msleep' may sleep, but is called under a spinlock" }]);
});

test("findings are suppressed and baselined like any other", async () => {
  const ignored = TWICE.replace("\tfree(p);\n}", "\tfree(p); /* runchecks-ignore FLOW:USE_AFTER_FREE: a test */\n}");
  const config = "run flow\nchecker flow\nexcept USE_AFTER_FREE b.c\n";
  const tree = scratchTree({ "runchecks.cfg": config, "a.c": TWICE, "b.c": TWICE, "c.c": ignored });
  expect((await report(tree, ".")).findings.map(({ file }) => file)).toEqual(["a.c"]);
  await tree.run("baseline", ".");
  tree.write({ "a.c": `\n\n${TWICE}` });
  expect(await tree.run(".")).toMatchObject({ status: 0 });
});

test("code that the engine cannot read makes the file partly checked", async () => {
  const tree = scratchTree({ "runchecks.cfg": "run flow\n", "a.c": "int f(void) { return missing + ; }\n" });
  expect((await report(tree, ".")).partlyChecked).toMatchObject([
    { checker: "flow", reason: expect.stringContaining("a.c:1") },
  ]);
});

test("pointers that only sparse refuses to mix hide no path", async () => {
  const text = `void kfree(void *);
int f(int *p, int __attribute__((address_space(__rcu))) *q, long *r)
{
	if (p == q)
		kfree(p);
	return *(char *)(r ? p : r) + *p;
}
`;
  const { findings, partlyChecked } = await report(scratchTree({ "runchecks.cfg": "run flow\n", "a.c": text }), ".");
  expect([findings.map(({ type }) => type), partlyChecked]).toEqual([["USE_AFTER_FREE"], []]);
});

describe("a config extends the table", () => {
  test.each([
    ["runchecks.cfg", "run flow\nchecker flow\nflow sleeps nap\n"],
    ["runchecks.yaml", "run: [flow]\ncheckers:\n  flow:\n    flow:\n      - sleeps nap\n"],
  ])("in %s", async (name, text) => {
    expect(await typesIn(scratchTree({ [name]: text, "a.c": SLEEPER }), ".")).toEqual(["SLEEP_IN_ATOMIC"]);
  });

  test("with the spinlocks that it describes to sparse", async () => {
    const config = "run flow\nlock acquire hold name=big kind=spinlock\nlock release let_go name=big kind=spinlock\n";
    const tree = scratchTree({
      "runchecks.cfg": config,
      "a.c": `${LOCKS}void f(void) { hold(); msleep(1); let_go(); msleep(1); }\n`,
    });
    expect(await typesIn(tree, ".")).toEqual(["SLEEP_IN_ATOMIC"]);
  });

  test.each([
    ["flow naps f", "a function's role is one of sleeps,"],
    ["flow frees f kind=rcu", "'frees' takes arg and when, not 'kind'"],
    ["flow frees arg=2", "no function is named after 'frees'"],
    ["checker sparse\nflow sleeps f", "'flow' is for flow, not sparse"],
  ])("but not with '%s'", async (line, complaint) => {
    const { status, stderr } = await scratchTree({ "runchecks.cfg": `${line}\n`, "a.c": TWICE }).run(".");
    expect([status, stderr]).toEqual([2, expect.stringContaining(complaint)]);
  });
});

test("with an index, every report has the path through the other file", async () => {
  const tree = scratchTree({
    "runchecks.cfg": "run flow\n",
    "a.c": SLEEPER,
    "b.c": `${LOCKS}void nap(void)\n{\n\tmsleep(1);\n}\n`,
  });
  await untilCacheable();
  expect(await typesIn(tree, "a.c")).toEqual([]);
  await tree.run("index");
  expect((await tree.run("a.c")).stderr.split("\n").slice(0, 4)).toEqual([
    "a.c:5:9: FLOW:SLEEP_IN_ATOMIC: warning: 'nap' may sleep, but is called under a spinlock",
    "a.c:4:9: 'spin_lock' takes a spinlock",
    "a.c:5:9: 'nap' is called",
    "b.c:4:9: 'nap' calls 'msleep', which may sleep",
  ]);
  const [result] = JSON.parse((await tree.run("--format=sarif:-", "a.c")).stdout).runs[0].results;
  const steps = result.codeFlows[0].threadFlows[0].locations.map(({ location: { physicalLocation: place } }) =>
    [place.artifactLocation.uri, place.region.startLine, place.region.snippet.text].join(" "),
  );
  expect(steps).toEqual(["a.c 4 spin_lock(lock);", "a.c 5 nap();", "b.c 4 msleep(1);"]);
  expect((await tree.run("--format=html:-", "a.c")).stdout).toContain('"b.c:4"');
  tree.write({ "b.c": `${LOCKS}void nap(void)\n{\n}\n` });
  await untilCacheable();
  expect(await typesIn(tree, "a.c")).toEqual([]);
});
