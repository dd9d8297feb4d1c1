import { expect, test } from "vitest";
import { parseCommandLine } from "./command-line.ts";

const parse = (line: string) => parseCommandLine(line.split(" "));

test.each([
  ["", "decl", true],
  ["", "shadow", false],
  ["-Wsparse-all", "shadow", true],
  ["-Wno-shadow -Wsparse-all", "shadow", false],
  ["-Wno-shadow -Wshadow", "shadow", true],
  ["-Wall -Wextra -Werror=shadow", "shadow", false],
  ["-Wno-context -Wcontext=precise", "context", false],
  ["-std=gnu89", "declaration-after-statement", false],
  ["-ansi", "declaration-after-statement", true],
  ["-std=c89 -Wno-declaration-after-statement", "declaration-after-statement", false],
])("with '%s', -W%s is %s", (line, flag, isOn) => {
  expect(parse(line).options.warnings.has(flag)).toBe(isOn);
});

test("the values of compiler flags are not taken for files", () => {
  const { files, doubtfulFiles } = parse(
    "a.c -meabi gnu -mllvm -E -MF a.d --param x=1 -o a.o b.o -mnew value -m64 probe -fnew b.c -",
  );
  expect(files).toEqual(["a.c", "value", "probe", "b.c", "-"]);
  expect([...doubtfulFiles]).toEqual(["value"]);
});

test("macros keep their order", () => {
  expect(parse("-DA -U A -D B(x)=x=1 -DC=").options.macroChanges).toEqual([
    { name: "A", body: "1" },
    { name: "A", body: undefined },
    { name: "B(x)", body: "x=1" },
    { name: "C", body: "" },
  ]);
});

test("cgcc's folders are searched, wherever they stand", () => {
  const { standard } = parse("a.c -gcc-base-dir /gcc -multiarch-dir arch --sysroot=/root").options.includePaths;
  expect(standard).toEqual(expect.arrayContaining(["/root/usr/include", "/root/usr/include/arch", "/gcc/include"]));
  expect(parse("-nostdinc -gcc-base-dir /gcc").options.includePaths.standard).toEqual([]);
});

test.each([
  ["-ftabstop=4", { tabStop: 4 }],
  ["-ftabstop=101", { tabStop: 8 }],
  ["-std=gnu2x", { standard: 2023, gnuExtensions: true }],
  ["-std=iso9899:1999", { standard: 1999, gnuExtensions: false }],
  ["-fmemcpy-max-count=0", { memcpyMaxCount: Infinity }],
  ["-fno-signed-bitfields", { bitfieldsAreUnsigned: true }],
  ["-foptimize-sibling-calls -fmem2reg=last -fdump-ir", { passFlags: ["-fmem2reg=last", "-fdump-ir"] }],
])("%s", (line, expected) => {
  expect(parse(line).options).toMatchObject(expected);
});

test.each([
  ["-fdump-ir=mem2reg,parse", "wrong argument to '-fdump-ir=mem2reg,parse'"],
  ["-fmax-errors=many", "wrong argument to '-fmax-errors=many'"],
  ["--os=plan9", "wrong argument to '--os=plan9'"],
  ["-std=c++17", "Unsupported C dialect 'c++17'"],
  ["-include", "missing argument for option '-include'"],
])("%s is refused", (line, message) => {
  expect(() => parse(line)).toThrow(message);
});
