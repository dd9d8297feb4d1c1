import { join } from "node:path";
import { expect, test } from "vitest";
import { type Files, scratchTree } from "../testing/scratch.ts";
import { readCompileDatabase } from "./compile-database.ts";

function read(entries: unknown, files: Files = {}) {
  const text = typeof entries === "string" ? entries : JSON.stringify(entries);
  const { root } = scratchTree({ "build/compile_commands.json": text, ...files });
  const { units } = readCompileDatabase(join(root, "build"), root, () => true);
  return units.map(({ file, directory, flags }) => ({
    file: file.slice(root.length),
    directory: directory.slice(root.length),
    flags,
  }));
}

test.each([
  [{ command: String.raw`cc -DA='"x y"' -DB=\"z\" "-I a" -c -o a.o ../a.c` }, ['-DA="x y"', '-DB="z"', "-I a"]],
  [{ arguments: ["/usr/bin/ccache", "gcc", "-MD", "-MF", "a.d", "-include", "x.c", "../a.c"] }, ["-include", "x.c"]],
  [{ command: "env X=1 sccache clang @flags ../a.c -DLAST" }, ["-DONE", "-DTWO=a b", "-DLAST"]],
  [{ command: "cc -DA=$HOME -DB=`id` ../a.c" }, ["-DA=$HOME", "-DB=`id`"]],
])("the flags of %j", (entry, flags) => {
  const responses = { "build/flags": "\ufeff-DONE\r\n@more\r\n", "build/more": "'-DTWO=a b'" };
  expect(read([{ directory: ".", file: "../a.c", ...entry }], responses)).toEqual([
    { file: "/a.c", directory: "/build", flags },
  ]);
});

test("entries that are not C are left out, and equal ones count once", () => {
  const commands = [
    "cc -o 1.o a.c",
    "cc -o 2.o a.c",
    "cc -DX a.c",
    "cc b.S",
    "c++ c.cpp",
    "g++ d.c",
    "cc -x c++ e.c",
    "cc -x c f.inc",
  ];
  const units = read(commands.map((command) => ({ directory: "..", file: command.split(" ").at(-1), command })));
  expect(units.map(({ file, flags }) => [file, ...(flags ?? [])].join(" "))).toEqual([
    "/a.c",
    "/a.c -DX",
    "/f.inc -x c",
  ]);
});

test.each([
  ["[{", "is not valid JSON"],
  [{}, "is not a list of compile commands"],
  [[{ file: "a.c" }], 'entry 1 needs "file", and "command" or "arguments"'],
  [[{ file: "a.c", command: "cc 'a.c" }], "entry 1 has a quote that is not closed"],
  [[{ file: "a.c", command: "cc @gone a.c" }], "cannot read build/gone"],
  [[{ file: "a.c", command: "cc @loop a.c" }], "build/loop includes itself"],
])("%j is refused", (entries, message) => {
  expect(() => read(entries, { "build/loop": "@loop" })).toThrow(message);
});

const ECHO = { "runchecks.cfg": "checker echo echo\ncflags\nrun echo\n", "a.c": "", "b.c": "" };

test("the database at the root is found by itself, in any encoding, and stands for all its files", async () => {
  const database = Buffer.from(`\ufeff${JSON.stringify([{ file: "a.c", command: "cc -DA a.c" }])}`, "utf16le");
  const tree = scratchTree({ ...ECHO, ".git/HEAD": "", "sub/x": "", "compile_commands.json": database });
  expect((await tree.runWith({ cwd: "sub" })).stderr).toMatch(/warning: -DA a\.c\n.*1 file checked/);
  expect((await tree.run("b.c")).stderr).toContain("b.c has no compile command");
});

test("a kernel's entries get CHECKFLAGS, and its other files are counted", async () => {
  const tree = scratchTree({
    ...ECHO,
    "scripts/Kbuild.include": "",
    ".config": "CONFIG_64BIT=y\nCONFIG_CPU_BIG_ENDIAN=y\n",
    "compile_commands.json": JSON.stringify([{ file: "a.c", command: "cc -I./arch/arm64/include a.c" }]),
  });
  const { stderr } = await tree.run(".");
  expect(stderr).toMatch(/-D__linux__ .*-Wbitwise .*-D__AARCH64EB__ -D__aarch64__ --arch=arm64 -mbig-endian -m64 -I/);
  expect(stderr).toMatch(/b\.c has no compile command.*\n.*1 file checked, 1 skipped/);
});
