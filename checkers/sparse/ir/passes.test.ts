import { expect, test } from "vitest";
import { checkInMemory, showResult } from "../testing/support.ts";

const SOURCE = "static int f(int a) { return a + 1 + 2; }\n";

/** The opcodes of each dump. */
function opcodes(flags: string): string[] {
  const dumps = checkInMemory({ "main.c": SOURCE }, flags).output.split("f:\n").slice(1);
  return dumps.map((dump) => dump.match(/(?<=^\t)[a-z]+/gm)?.join(" ") ?? "");
}

test.each([
  ["-Wno-decl", []],
  ["--emit=ir", ["add ret"]],
  ["-ventry", ["add ret"]],
  ["-fdump-ir", ["store load add add phisrc br phi ret"]],
  ["--emit=ir -fdump-ir=mem2reg", ["add add ret"]],
  ["--emit=ir -fdump-ir=final,mem2reg", ["add add ret", "add ret"]],
  ["--emit=ir -fno-optim", ["add add ret"]],
  ["--emit=ir -foptim-disable -foptim-enable", ["add ret"]],
  ["--emit=ir -fmem2reg=last", ["add add ret"]],
  ["--emit=ir -flinearize=last", ["store load add add ret"]],
])("%s", (flags, expected) => {
  expect(opcodes(flags)).toEqual(expected);
});

function repeat(count: number, part: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => part(index)).join("\n");
}

test.each([
  ["a sum of 10,000 terms", `return ${repeat(10_000, () => "a +")} 7 - a * 0;`, /add.32 .*, \$7\n\tret/],
  ["10,000 alternatives", `return ${repeat(10_000, (n) => `g(${n}) ||`)} 0;`, /g, \$0x270f\n/],
  [
    "5,000 else-ifs on a constant",
    `a = 999; ${repeat(5000, (n) => `if (a == ${n}) return ${n}; else`)} return a;`,
    /entry-point>\n\tret.32 +\$999\n/,
  ],
  [
    "5,000 else-ifs on one load",
    `${repeat(5000, (n) => `if (*p == ${n}) return g(${n}); else`)} return 0;`,
    /^(?![\s\S]*load[\s\S]*load)[\s\S]*load/,
  ],
  [
    "5,000 branches that each decide the next",
    `a = 1; ${repeat(5000, () => "if (a) a++; else g(a);")} return a;`,
    /entry-point>\n\tret.32 +\$0x1389\n/,
  ],
])("%s", { timeout: 60_000 }, (_, body, expected) => {
  const result = checkInMemory({ "main.c": `int g(int);\nstatic int f(int a, int *p) { ${body} }\n` }, "--emit=ir");
  expect(showResult(result)).toEqual([]);
  expect(result.output).toMatch(expected);
});
