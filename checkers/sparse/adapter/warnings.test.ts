import { expect, test } from "vitest";
import { findingsIn } from "../../../src/testing/lint.ts";
import { describeWith } from "../../../src/testing/real-tools.ts";
import { scratchTree } from "../../../src/testing/scratch.ts";
import type { Checker, Job, RunContext } from "../../checker.ts";
import { sparse } from "../checker.ts";
import { sparseProgram } from "./c-program.ts";
import { describeTypes } from "./warnings.ts";

const KERNEL = { "scripts/Kbuild.include": "" };
const CONFIG = "run sparse\nchecker sparse\n";

const PEDANTIC = `void *memset(void *, int, unsigned long);
static const char text[] = ${`"${"x".repeat(5000)}" `.repeat(2)};
static int f(_Bool b, char *p)
{
	struct { char *p; } zeroed = { 0 };
	{ int b; }
	memset(p, 0, 200000);
	return sizeof(b);
}
`;

async function typesShown(files: Record<string, string>, config: string, ...flags: string[]): Promise<string[]> {
  const tree = scratchTree({ ...files, "runchecks.cfg": config, "a.c": PEDANTIC });
  const { stderr } = await tree.run("a.c", "--", "-m64", ...flags);
  return findingsIn(stderr)
    .map((finding) => finding.split(" ")[1])
    .sort();
}

async function typesOffIn(
  checker: Checker,
  source: string,
  ...words: string[]
): Promise<readonly string[] | undefined> {
  const { root, environment } = scratchTree({ "a.c": source });
  const unit = { file: `${root}/a.c`, directory: root, flags: [] };
  const job: Job = {
    unit,
    tree: { root, kernel: root },
    arguments: words,
    passesCompilerFlags: true,
    lineLength: undefined,
  };
  const { signal } = new AbortController();
  const context: RunContext = { environment, signal, reuse: true, parallelism: 1, showCommand: () => {} };
  return (await checker.check([job], context))[0].typesOff;
}

test("the default is sparse's own set, and in a kernel a little less", async () => {
  expect(await typesShown({}, CONFIG)).toEqual(["MEMCPY_MAX_COUNT", "STRING_CONCAT"]);
  expect(await typesShown(KERNEL, CONFIG)).toEqual([]);
});

test("-Wsparse-all in a config gives what the default leaves off", async () => {
  const all = ["MEMCPY_MAX_COUNT", "NON_POINTER_NULL", "SHADOW", "SIZEOF_BOOL", "STRING_CONCAT"];
  expect(await typesShown(KERNEL, `${CONFIG}addflags -Wsparse-all`)).toEqual(all);
});

test("a config or the compile command can ask for one warning", async () => {
  expect(await typesShown(KERNEL, `${CONFIG}addflags -fmemcpy-max-count=10`)).toEqual(["MEMCPY_MAX_COUNT"]);
  expect(await typesShown(KERNEL, CONFIG, "-Wshadow", "-Wstring-concat")).toEqual(["SHADOW", "STRING_CONCAT"]);
});

test("a type is said to be off by default exactly if its bad example passes", async () => {
  const types = describeTypes({ root: "/", kernel: "/" });
  const tree = scratchTree({ ...KERNEL, ...Object.fromEntries(types.map(({ name, bad = "" }) => [`${name}.c`, bad])) });
  const { stderr } = await tree.run("-n", "-j1", "--run:sparse", ...types.map(({ name }) => `${name}.c`), "--", "-m64");
  for (const { name, summary = "" } of types) {
    const isShown = new RegExp(`^${name}\\.c:.* SPARSE:${name}:`, "m").test(stderr);
    expect(summary).toMatch(isShown ? /^(?!.*(?<!partly )off by default)/ : /off by default; on with -/);
  }
});

test("explain and --list name the flag", async () => {
  const tree = scratchTree({ "runchecks.cfg": CONFIG });
  expect((await tree.run("explain", "SPARSE:SHADOW")).stdout).toMatch(/addflags\s-Wshadow/);
  expect((await tree.run("--list")).stdout).toMatch(/SIZEOF_BOOL .*\[off by default; on with -Wsizeof-bool\]/);
});

test("the types that are off are named, until a flag turns them on", async () => {
  const off = ["SHADOW", "TYPESIGN", "MEMCPY_MAX_COUNT", "BITWISE_POINTER"];
  expect(await typesOffIn(sparse, "")).toEqual(expect.arrayContaining(off));
  expect(await typesOffIn(sparse, "", "-Wsparse-all", "-v")).toEqual(["USED_TO_BE_SIGNED"]);
  expect(await typesOffIn(sparse, "", "-Wno-context")).toContain("CONTEXT");
});

const PARTLY_OFF = [
  ["BITWISE", "typedef int __attribute__((bitwise)) le; static char *f(le *p) { return (char *)p; }"],
  ["OVERFLOW", "static long big = 0x100000000;"],
  ["NON_POINTER_NULL", "static struct { char *p; } s = { 0 };"],
  ["INITIALIZER_BRACES", "static struct { int a[2]; } s = { 0 };"],
  ["CAST_FROM_AS", "static long f(int __attribute__((address_space(__user))) *p) { return (unsigned long)p; }"],
];

test.each(PARTLY_OFF)(
  "%s, which is partly off, is named only for a file that has such a finding",
  async (type, text) => {
    expect(await typesOffIn(sparse, `${text}\n`, "-m64")).toContain(type);
    expect(await typesOffIn(sparse, "")).not.toContain(type);
  },
);

describeWith(["sparse"], "the C program", () => {
  test("has the same defaults", async () => {
    expect(await typesShown(KERNEL, "run sparse\nchecker sparse sparse\n")).toEqual([]);
    expect(await typesShown(KERNEL, "run sparse\nchecker sparse sparse\naddflags -Wsparse-all")).toContain(
      "STRING_CONCAT",
    );
  });

  test("names every type that is partly off", async () => {
    const types = ["SHADOW", ...PARTLY_OFF.map(([type]) => type)];
    expect(await typesOffIn(sparseProgram(["sparse"]), "")).toEqual(expect.arrayContaining(types));
  });
});
