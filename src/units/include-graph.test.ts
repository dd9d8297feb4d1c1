import { basename } from "node:path";
import { expect, test } from "vitest";
import { IncludeGraph } from "./include-graph.ts";

const TREE = {
  "/k/include/linux/core.h": "",
  "/k/include/linux/outer.h": "#ifdef NEVER\n # include <linux/core.h>\n#endif",
  "/k/a/core.h": "",
  "/k/a/own.c": '#include "core.h"',
  "/k/a/whole.c": '#include "own.c"',
  "/k/a/sub/up.c": '#include "../core.h"',
  "/k/b/core.h": "",
  "/k/b/own.c": '#include "core.h"\n#include <linux/outer.h>',
  "/k/c/searching.c": '#include "core.h"',
  "/k/c/linked.c": "#include <mach/board.h>",
  "/k/mach-x/board.h": "",
  "/k/d/named.c": "#define NAME \\\n\t<e/list.h>\n#include NAME",
  "/k/d/pasted.c": "#include HEADER(list)",
  "/k/d/neighbour.h": "",
  "/k/e/list.h": "",
  "/k/f/Makefile": "ccflags-y += -include $(srctree)/e/forced.h",
  "/k/e/forced.h": "",
};

test.each([
  ["a/core.h", "a/own.c a/sub/up.c a/whole.c c/searching.c"],
  ["include/linux/core.h", "b/own.c c/searching.c include/linux/outer.h"],
  ["mach-x/board.h", "c/linked.c"],
  ["e/list.h", "d/named.c d/pasted.c"],
  ["d/neighbour.h", "d/named.c d/pasted.c"],
  ["e/forced.h", "f/Makefile"],
  ["b/own.c", ""],
])("%s may be read by: %s", (changed, expected) => {
  const graph = new IncludeGraph();
  for (const [file, text] of Object.entries(TREE)) graph.addText(file, text);
  const stored = new IncludeGraph(JSON.parse(JSON.stringify(graph.data)));
  const named = (name: string) => Object.keys(TREE).filter((file) => basename(file) === name);
  const readers = [...stored.readersOf([`/k/${changed}`], (file) => file in TREE, named)].slice(1);
  expect(
    readers
      .map((file) => file.slice("/k/".length))
      .sort()
      .join(" "),
  ).toBe(expected);
});
