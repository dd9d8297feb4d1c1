import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { scratchTree } from "../testing/scratch.ts";
import { check, parseC } from "./index.ts";

test("check applies flags and configs, and gives findings as data", async () => {
  const config = "run sparse\nchecker sparse\npervasive DECL";
  const tree = scratchTree({ "a.c": "int *p = ZERO;\n", "b.c": '#include "gone.h"\n', "runchecks.cfg": config });
  vi.stubEnv("RUNCHECKS_CACHE_DIR", tree.environment.RUNCHECKS_CACHE_DIR);
  const { findings, failures, files } = await check({ cwd: tree.root, paths: ["."], flags: ["-DZERO=0"] });
  expect(findings[0]).toMatchObject({ file: join(tree.root, "a.c"), line: 1, type: "NON_POINTER_NULL" });
  expect(failures).toMatchObject([{ checker: "sparse", file: join(tree.root, "b.c") }]);
  expect(files).toEqual({ checked: 1, skipped: 0, failed: 1 });
});

test("check rejects a bad config with its place", async () => {
  const tree = scratchTree({ "a.c": "", "runchecks.cfg": "\nnonsense" });
  await expect(check({ cwd: tree.root, paths: ["a.c"] })).rejects.toThrow("runchecks.cfg:2: unknown directive");
});

test("parseC gives the text's own symbols and its diagnostics", () => {
  const { root } = scratchTree({ "point.h": "struct point { long x, y; };\n" });
  const source = `#include "point.h"
#define COUNT 4
struct line { struct point ends[2]; char name; };
static const char *names[COUNT];
static int *nothing(void) { return 0; }
`;
  const { symbols, diagnostics } = parseC(source, { file: join(root, "a.c"), flags: ["-m32"] });
  expect(symbols.map(({ kind, name, line, size }) => [kind, name, line, size])).toEqual([
    ["macro", "COUNT", 2, undefined],
    ["struct", "line", 3, 20],
    ["declaration", "names", 4, 16],
    ["declaration", "nothing", 5, undefined],
  ]);
  expect(symbols[1].members.map(({ name }) => name)).toEqual(["ends", "name"]);
  expect(symbols[2].type).toBe("char const *[4]");
  expect(diagnostics).toMatchObject([{ line: 5, type: "NON_POINTER_NULL", severity: "warning" }]);
});
