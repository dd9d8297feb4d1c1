import { describe, expect, test } from "vitest";
import { parseArguments } from "./arguments.ts";

const parse = (line: string, environment = {}) =>
  parseArguments(line.split(" "), { cwd: import.meta.dirname, environment });

describe("a kbuild call", () => {
  test("has our options only as whole words before --arch=", () => {
    const request = parse("-Dlinux -f --run:sparse -fno-common -j 3 --arch=x86 -w -v -mllvm x -meabi gnu --odd a.c");
    expect(request).toMatchObject({ caller: "build", operands: ["a.c"], unknownOptions: [] });
    expect(request.options).toEqual({ force: true, run: ["sparse"], jobs: 3 });
    expect(request.compilerFlags?.join(" ")).toBe("-Dlinux -fno-common --arch=x86 -w -v -mllvm x -meabi gnu --odd");
  });

  test("without --arch= ends our options where the compiler's begin", () => {
    expect(parse("-Dlinux -k -Wp,-MD,a.d -w a.c").options).toEqual({ "keep-going": true });
  });

  test("finds the file among cgcc's words, and not in a flag's value", () => {
    const request = parse("-f a.c -include b.c --arch=x86_64 -gcc-base-dir /usr/lib/gcc -new-flag value");
    expect(request.operands).toEqual(["a.c"]);
    expect(parse("--arch=x86 -fdebug-compilation-dir . a.c").operands).toEqual(["a.c"]);
  });

  test("tells a compiler's long flags from a checker's", () => {
    const request = parse("--fix-inplace --param=a=1 --sysroot /x --arch=x86 a.c");
    expect(request.unknownOptions).toEqual(["--fix-inplace"]);
    expect(request.compilerFlags).toEqual(["--param=a=1", "--sysroot", "/x", "--arch=x86"]);
  });
});

test("the proposal's form leaves all after -- to the compiler", () => {
  const request = parse("-k a.c -- -w -f --arch=x86");
  expect(request).toMatchObject({ caller: "build", operands: ["a.c"], compilerFlags: ["-w", "-f", "--arch=x86"] });
  expect(request.options).toEqual({ "keep-going": true });
});

test.each([
  ["-fw a.c", { force: true, "warn-only": true }],
  ["a.c -j4 --no-color --no-cache", { jobs: 4, color: false, cache: false }],
  ["--run=A,b --run:c a.c", { run: ["a", "b", "c"] }],
  ["-n a.c", { "ignore-configs": true, force: true, headers: "all" }],
  ["-p x.json --root=/r", { "compile-commands": ["x.json"], root: "/r" }],
  ["--color true", { color: true }],
])("a person's %s", (line, options) => {
  expect(parse(line).caller).toBe("person");
  expect(parse(line).options).toEqual(options);
});

test("arguments for one checker add up", () => {
  expect(parse("--to-Lint:-a,-b=1 --to-lint:c a.c").forwarded).toEqual(new Map([["lint", ["-a", "-b=1", "c"]]]));
});

test("make V=1 is -v", () => {
  expect(parse("a.c", { KBUILD_VERBOSE: "1" }).options.verbose).toBe(true);
  expect(parse("a.c", { KBUILD_VERBOSE: "0" }).options.verbose).toBeUndefined();
});

test.each([
  ["-j x a.c", "-j (--jobs) takes a number above 0, not 'x'"],
  ["a.c --root", "--root needs a value"],
  ["--headers=some a.c", "--headers takes own or all, not 'some'"],
  ["--to-lint a.c", "--to-lint needs arguments"],
  ["--run:, a.c", "--run needs a value"],
  ["-q a.c", "unknown option -q"],
])("%s is refused", (line, message) => {
  expect(() => parse(line)).toThrow(message);
});
