import { expect, test } from "vitest";
import { checkInMemory, MemoryFiles, memoryUnit, showResult } from "../testing/support.ts";
import { Engine } from "./engine.ts";

/** Checks each text in turn with one engine, twice over, so that the second round reuses all that it can. */
function checkInTurn(header: string, texts: readonly string[]): string[] {
  const files = new MemoryFiles({ "shared.h": header });
  const engine = new Engine({ reader: files });
  return [...texts, ...texts].flatMap((text) => {
    files.write("main.c", text);
    return showResult(engine.check(memoryUnit("main.c", "--arch=x86_64")));
  });
}

test("a header that is reused is laid out under the packing of each unit", () => {
  const header = `struct s { char c; long l; };
    static inline int local(void) { struct t { char c; long l; }; _Static_assert(sizeof(struct t) == SIZE); return sizeof(struct t); }
    #pragma pack(pop)
    struct after { char c; long l; };\n`;
  const unit = (pragma: string, size: number) =>
    `${pragma}\nenum { SIZE = ${size} };\n#include "shared.h"
    _Static_assert(sizeof(struct s) == SIZE && sizeof(struct after) == 16);
    static int use(void) { __range__(local(), SIZE, SIZE); return 0; }\n`;
  const units = [unit("", 16), unit("#pragma pack(push, 1)", 9), unit('_Pragma("pack(push, 4)")', 12)];
  expect(checkInTurn(header, units)).toEqual([]);
  expect(checkInTurn(header, [unit("#pragma pack(push, 2)", 16)])).not.toEqual([]);
});

test("a header that is reused follows the #line that is live in each unit", () => {
  const header = `#ifdef MOVED\n#line 100\n#endif\n${"int filler(void);\n".repeat(500)}`;
  const unit = (definition: string, line: number) =>
    `${definition}\n#include "shared.h"\n_Static_assert(AT == ${line});\n`;
  expect(checkInTurn(`${header}enum { AT = __LINE__ };\n`, [unit("", 504), unit("#define MOVED", 601)])).toEqual([]);
});

test.each(['_Pragma("once")', '#define ONCE _Pragma(" once")\nONCE'])(
  "%s keeps a header from being read again",
  (once) => {
    const files = { "a.h": `${once}\nstruct s { int m; };\n`, "main.c": '#include "a.h"\n#include "a.h"\n' };
    expect(showResult(checkInMemory(files))).toEqual([]);
  },
);
