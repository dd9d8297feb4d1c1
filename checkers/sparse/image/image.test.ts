import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Engine } from "../engine/engine.ts";
import { engineWithImages, scratchImages } from "../testing/images.ts";
import { MemoryFiles, memoryUnit, showResult } from "../testing/support.ts";

const FILES = {
  "types.h":
    "#pragma once\ntypedef int *ref;\nstruct pair { ref a, b; };\n_Static_assert(sizeof(struct pair) == SIZE);\n",
  "calls.h": '#include "types.h"\n#include "types.h"\nstatic inline ref none(struct pair *p) { return 0; }\n',
  "other.h": "enum { WIDE = 40 };\n",
  "one.c": '#include "calls.h"\nstatic ref f(void) { return none((void *)0); }\n',
  "two.c": '#include "other.h"\nstatic int g(int a) { return a << WIDE; }\n',
};
const NULL_AS_ZERO = "calls.h:3:49: Using plain integer as NULL pointer";

function setUp(largest?: number) {
  const reader = new MemoryFiles(FILES);
  const images = scratchImages(largest);
  const check = (file: string, flags = "-DSIZE=16") => {
    const unit = memoryUnit(file, `-m64 ${flags}`);
    const { counters, ...result } = engineWithImages(reader, images).check(unit);
    expect({ ...new Engine({ reader }).check(unit, false), counters }).toEqual({ ...result, counters });
    return { lines: showResult({ ...result, counters }), counters };
  };
  return { reader, images, check };
}

test("a new engine takes from the image the headers of all units before it", () => {
  const { check } = setUp();
  const first = check("one.c");
  check("two.c");
  const again = check("one.c");
  expect(again.lines).toEqual([NULL_AS_ZERO]);
  expect(first.counters.filesLexed - again.counters.filesLexed).toBe(2);
  expect(first.counters.declarationMisses - again.counters.declarationMisses).toBe(3);
});

test("a stored header gives way to an edit, to another macro and to another target", () => {
  const { reader, check } = setUp();
  check("one.c");
  expect(check("one.c", "-DSIZE=8").lines[0]).toMatch(/^types.h:4:.*static assertion failed/);
  expect(check("one.c", "-DSIZE=8 -m32").lines).toEqual([NULL_AS_ZERO]);
  reader.write("calls.h", FILES["calls.h"].replace("return 0", "return p->a"));
  expect(check("one.c").lines).toEqual([]);
});

test("what the preprocessor has said of a header comes with it", () => {
  const { reader, check } = setUp();
  reader.write("other.h", `#warning old\n${FILES["other.h"]}`);
  const first = check("two.c");
  const again = check("two.c");
  expect(again.lines[0]).toBe("other.h:1:2: old");
  expect(first.counters.filesLexed - again.counters.filesLexed).toBe(1);
});

test("a header that is only touched, as in a new checkout, is still taken", () => {
  const { reader, check } = setUp();
  check("one.c");
  reader.write("calls.h", FILES["calls.h"]);
  expect(check("one.c").counters.declarationHits).toBe(3);
});

test("damage anywhere in an image changes no result, and the image is replaced", () => {
  const { images, check } = setUp();
  check("one.c");
  const sound = readFileSync(images.path);
  const flipped = (offset: number) => sound.map((byte, index) => (index === offset ? byte ^ 4 : byte));
  const offsets = [8, sound.indexOf("static inline ref"), sound.length >> 1, sound.length - 30, sound.length - 7];
  for (const damaged of [...offsets.map(flipped), sound.subarray(0, 5), sound.subarray(0, -1), Buffer.alloc(99)]) {
    writeFileSync(images.path, damaged);
    expect(check("one.c").lines).toEqual([NULL_AS_ZERO]);
    expect(existsSync(images.path)).toBe(false);
  }
  check("one.c");
  expect(check("one.c").counters.declarationHits).toBe(3);
});

test("an image that would be too large is not written", () => {
  const { images, check } = setUp(1000);
  check("one.c");
  expect(existsSync(images.path)).toBe(false);
});
