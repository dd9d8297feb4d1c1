/** The rule above all: whatever is edited between runs, the output is that of a run which reuses nothing. */
import { existsSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { RUNCHECKS, start, withServer } from "../testing/built.ts";
import { type Scratch, scratchTree } from "../testing/scratch.ts";

const padded = (...texts: string[]): string[] => texts.map((text) => text.padEnd(400));

/** Each file's versions have one size; undefined removes it. The headers in near/ shadow those in far/. */
const VERSIONS: Readonly<Record<string, readonly (string | undefined)[]>> = {
  "far/config.h": padded(
    "#define WIDTH 8\n#define STRICT\n",
    "#define WIDTH 9\n",
    "#define WIDTH 64\n#define STRICT\n",
  ),
  "near/config.h": [undefined, ...padded("#define WIDTH 33\n", "#include_next <config.h>\n#undef STRICT\n")],
  "far/types.h": ["unsigned", "char *", "long long"].flatMap((type) =>
    padded(`#ifndef TYPES_H
#define TYPES_H
#include <config.h>
#ifdef STRICT
#define __user __attribute__((noderef, address_space(__user)))
#else
#define __user
#endif
typedef ${type} handle;
struct item { handle id; int __user *data; char pad[WIDTH]; };
#endif
`),
  ),
  "far/helpers.h": ["*item->data", "1 << WIDTH", "__COUNTER__ / LEVEL"].flatMap((value) =>
    padded(`#pragma once
#include <types.h>
#ifndef LEVEL
#define LEVEL 1
#endif
#if __has_include(<extra.h>)
#include <extra.h>
#endif
static inline int peek(struct item *item) { return ${value}; }
`),
  ),
  "near/extra.h": [undefined, ...padded("int exported(struct item *item);\n", "long exported(void);\n")],
  "src/a.c": padded(
    "#include <helpers.h>\nint exported(struct item *item) { item->id = 0; return peek(item); }\n",
    "#define LEVEL 0\n#include <helpers.h>\nint exported(struct item *item) { return peek(item) + *item->data; }\n",
  ),
  "src/b.c": padded(
    "#include <types.h>\n#include <helpers.h>\nstatic handle h = 0;\nint b(void) { return peek(0) >> sizeof(struct item); }\n",
    "#include <config.h>\n#undef WIDTH\n#define WIDTH 40\n#include <helpers.h>\nint b(struct item *i) { return peek(i); }\n",
  ),
  "runchecks.cfg": padded(
    "run sparse\n",
    "run sparse\nchecker sparse\naddflags -Wno-decl\n",
    "run sparse\nchecker sparse\nexcept NO_DEREF src/a.c\n",
  ),
};
const FLAGS = [[], ["-DSTRICT="], ["-DLEVEL=0"], ["-m32"], ["-include", "far/config.h"]];

function put(tree: Scratch, name: string, version: number, keepsTime: boolean): void {
  const path = join(tree.root, name);
  const text = VERSIONS[name][version % VERSIONS[name].length];
  if (text === undefined) rmSync(path, { force: true });
  else tree.write({ [name]: text });
  if (keepsTime && existsSync(path)) utimesSync(path, 1e9, 1e9);
}

const step = fc.record({
  edits: fc.array(fc.tuple(fc.constantFrom(...Object.keys(VERSIONS)), fc.nat(5), fc.constantFrom(true, true, false)), {
    maxLength: 2,
  }),
  flags: fc.oneof({ weight: 3, arbitrary: fc.constant(FLAGS[0]) }, { weight: 1, arbitrary: fc.constantFrom(...FLAGS) }),
  files: fc.shuffledSubarray(["src/a.c", "src/b.c"], { minLength: 1 }),
});

test("random edits to headers, macros, flags and configs never show a stale result", async () => {
  const tree = withServer(scratchTree());
  const outputs = new Set<string>();
  const property = fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 12 }), async (steps) => {
    for (const name of Object.keys(VERSIONS)) put(tree, name, 0, true);
    for (const { edits, flags, files } of steps) {
      for (const [name, version, keepsTime] of edits) put(tree, name, version, keepsTime);
      const args = ["--headers=all", ...files, "--", "-Inear", "-Ifar", ...flags];
      const warm = await start(tree, [RUNCHECKS, ...args]);
      const cold = await tree.run("--no-cache", ...args);
      expect({ status: warm.exitCode, stderr: warm.stderr }).toEqual({ status: cold.status, stderr: cold.stderr });
      outputs.add(cold.stderr);
    }
  });
  await fc.assert(property, { seed: 4, numRuns: Number(process.env.RUNCHECKS_TEST_RUNS ?? 5), endOnFailure: true });
  expect(outputs.size).toBeGreaterThan(20);
});

test("the server notices an edit that keeps the size and the modification time of a header it has long known", async () => {
  const tree = withServer(scratchTree({ "a.c": '#include "a.h"\n', "a.h": "#warning one\n" }));
  const check = async () => (await start(tree, [RUNCHECKS, "-f", "--run:sparse", "a.c", "--"])).stderr;
  const header = join(tree.root, "a.h");
  utimesSync(header, 1e9, 1e9);
  // Files younger than the coarsest time stamps are always read again.
  await sleep(2200);
  expect(await check()).toContain("warning: one");
  tree.write({ "a.h": "#warning two\n" });
  utimesSync(header, 1e9, 1e9);
  expect(await check()).toContain("warning: two");
});
