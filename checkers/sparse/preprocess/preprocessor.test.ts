import { describe, expect, test } from "vitest";
import { checkInMemory, showResult } from "../testing/support.ts";

function expand(files: Record<string, string | Uint8Array>, flags = "") {
  const result = checkInMemory(files, `-E ${flags}`);
  return [(result.preamble + result.output).replace(/\s+/g, " ").trim(), ...showResult(result)].join("\n");
}

describe("the search for headers", () => {
  const named = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, "__FILE__\n"]));
  const everywhere = named("h.h", "quote/h.h", "angle/h.h", "system/h.h", "after/h.h");

  test.each([
    ['"h.h"', "-iquote quote -Iangle", "h.h"],
    ['"h.h"', "-iquote quote -I- -Iangle", "quote/h.h"],
    ["<h.h>", "-iquote quote -isystem system -Iangle", "angle/h.h"],
    ["<h.h>", "-Iangle -I- -idirafter after -isystem system", "system/h.h"],
    ["<h.h>", "-Inowhere -idirafter after", "after/h.h"],
    ["NAME", "-DNAME=<h.h> -I angle", "angle/h.h"],
  ])("%s with %s", (name, flags, found) => {
    expect(expand({ ...everywhere, "main.c": `#include ${name}\n` }, flags)).toBe(`"${found}"`);
  });

  test("#include_next goes on after the folder of its file, even if that is named twice", () => {
    const files = {
      "main.c": "#include <h.h>\n",
      "a/h.h": "a\n#include_next <h.h>\n",
      "b/h.h": "b __has_include_next(<h.h>)\n",
    };
    expect(expand(files, "-Ia -Ia -Ib")).toBe("a b 0");
  });

  test("-include takes any name", () => {
    expect(expand({ "main.c": "b\n", 'q"uo\\té.h': "a\n" }, '-I- -include q"uo\\té.h')).toBe("a b");
  });

  test("the result names what was read and what was not there", () => {
    const { read, missing } = checkInMemory({ "main.c": '#include "h.h"\n', "b/h.h": "" }, "-E -Ia -I./b");
    expect(read).toEqual(["/project/main.c", "/project/b/h.h"]);
    expect(missing).toEqual(["/project/h.h", "/project/a/h.h"]);
  });

  test("a missing header fails the unit", () => {
    expect(showResult(checkInMemory({ "main.c": "#include <no.h>\n" }))).toEqual([
      "main.c:1:11: unable to open 'no.h'",
      "main.c was not checked to its end: unable to open 'no.h'",
    ]);
  });
});

describe("sources as people save them", () => {
  const source = "#define A 1 \\\n + 2\n/* café */\nA\n\t#warning here\n";
  const utf16 = Buffer.from(`\ufeff${source}`, "utf16le");

  test.each([
    ["UTF-8", source],
    ["a byte-order mark", `\ufeff${source}`],
    ["CRLF", source.replaceAll("\n", "\r\n")],
    ["CR", source.replaceAll("\n", "\r")],
    ["trailing blanks", source.replaceAll("\n", " \t\n")],
    ["Latin-1", Buffer.from(source, "latin1")],
    ["UTF-16LE", utf16],
    ["UTF-16BE", Buffer.from(utf16).swap16()],
    ["UTF-16 without a mark", utf16.subarray(2)],
  ])("%s", (_, content) => {
    expect(expand({ "main.c": content })).toBe("1 + 2\nmain.c:5:10: here");
  });
});

describe("limits", () => {
  const doubling = (levels: number, seed: string) =>
    `#define M0 ${seed}\n${Array.from({ length: levels }, (_, level) => `#define M${level + 1} M${level} M${level}\n`).join("")}M${levels}\n`;

  test.each([
    ["a file that includes itself", '#include "main.c"\n', /#include nested too deeply \(the limit is 200\)/],
    ["an exponential macro", doubling(40, "x x x x x x x x x x x x x x x x"), /macro expansion too large/],
    [
      "an exponential paste",
      `#define C(a) a##a\n#define D(a) C(a)\n${"D(".repeat(40)}x${")".repeat(40)}\n`,
      /macro expansion too large/,
    ],
    ["nested calls", `#define F(a) a\n${"F(".repeat(2000)}${")".repeat(2000)}\n`, /macro calls nested too deeply/],
    ["a nested condition", `#if ${"(".repeat(100_000)}\n#endif\n`, /#if nested too deeply/],
  ])("%s is refused by name", (_, source, message) => {
    expect(expand({ "main.c": source })).toMatch(message);
  });

  test("long conditions and deep conditionals are within them", () => {
    const source = `${"#if 1\n".repeat(20_000)}#if 0${" + 1".repeat(20_000)} == 20000\nyes\n${"#endif\n".repeat(20_001)}`;
    expect(expand({ "main.c": source })).toBe("yes");
  });
});

test("-dM prints each live macro so that it reads back the same", () => {
  const definitions = ["#define F(a,b...) #a a ## b", "#define V(...) __VA_OPT__(, x) __VA_ARGS__", "#define EMPTY"];
  const { output } = checkInMemory(
    { "main.c": `#define GONE\n#undef GONE\n${definitions.join("\n")}\ntext\n` },
    "-E -dM",
  );
  expect(output.trimEnd().split("\n").slice(-3)).toEqual(definitions);
  expect(output).not.toMatch(/GONE|text/);
});
