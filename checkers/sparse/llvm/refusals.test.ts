import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { captureIo } from "../../../src/base/io.ts";
import { scratchTree } from "../../../src/testing/scratch.ts";
import { runSparseCommand } from "../command/command.ts";

async function emit(stdin: string, flags = "", cwd = "/") {
  const io = captureIo({ cwd, stdin: `${stdin}\n` });
  const status = await runSparseCommand(["--emit=llvm", "-w", ...(flags.match(/\S+/g) ?? []), "-"], io);
  return { status, ...io.captured };
}

test.each([
  ["int f(int x) { int g(void) { return x; } return g(); }", "the nested function 'g'"],
  ["_Decimal64 f(_Decimal64 x) { return x; }", "a value of type '_Decimal64'"],
  ["int f(int n) { struct { char a[n]; int b; } s; return sizeof s; }", "a member whose type has a variable length"],
  ["__attribute__((ms_abi)) int f(int);", "the attribute 'ms_abi'"],
  ["int f(int __seg_gs *p) { return *p; }", "the attribute 'segment'"],
  ["#pragma scalar_storage_order big-endian", "'#pragma scalar_storage_order big-endian'"],
  ['long f(void) { register long x asm("r10") = 1; return x; }', "the register variable 'x'"],
  ['register long x asm("r12"); long f(void) { return x; }', "the register variable 'x'"],
  ['void f(long double x) { asm("" : : "t"(x)); }', 'the asm constraint "t"'],
  ['void f(void) { asm("%3" :); }', "the asm operand '3', which there is not"],
  ["void f(void) { __builtin_ia32_sfence(); }", "a call of '__builtin_ia32_sfence'"],
  ["int f(void *p) { return __builtin_setjmp(p); }", "a call of '__builtin_setjmp'"],
  ['double f(void) { return __builtin_nans(""); }', "a call of '__builtin_nans'"],
  ["char a[] = { [1L << 40] = 1 };", "an initializer that reaches beyond 256 MiB"],
  ["int g(void); int x = g();", "a static initializer that is not a constant"],
  ["void f(int y) { static int *p = &y; **&p = 1; }", "a static initializer that is not a constant"],
  ['int f(void) __attribute__((alias("g")));', "an alias for 'g', which is not defined here"],
  ["void f(int x) { switch (x) { case 1: f(1); case 1: f(2); } }", "a switch that has a case twice"],
  [
    "void f(int x) { __builtin_va_list l; __builtin_va_start(l, x); }",
    "va_start in a function without variable arguments",
  ],
  ["void f(void) { int x __attribute__((cleanup(absent))); }", "'f', in which something has no meaning"],
])("%s is refused", async (source, what) => {
  const { status, stdout, stderr } = await emit(source);
  expect(stderr.replace(/^-:1:\d+: /, "")).toBe(`error: cannot compile ${what}\n`);
  expect([status, stdout]).toEqual([1, ""]);
});

test("a vector that GCC would pass in an AVX register is refused", async () => {
  const source = "typedef float v __attribute__((vector_size(32))); v f(v x) { return x; }";
  expect((await emit(source)).status).toBe(0);
  expect((await emit(source, "-mavx2")).stderr).toContain("cannot compile a value of type");
});

test("a character that -fshort-wchar would cut is refused", async () => {
  expect((await emit('void *p = L"\\U0001F600";', "-fshort-wchar")).stderr).toContain("cannot compile a character");
});

test.each([
  ["--arch=arm64", "not that of arm64"],
  ["--arch=vax", "not that of vax"],
  ["-m32", "not that of i386"],
  ["-mx32", "not that of the x32 data model"],
  ["--os=cygwin", "not that of cygwin"],
  ["-mabi=ms", "cannot do what '-mabi=ms' asks for"],
  ["other.c", "takes one file"],
])("%s is refused", async (flags, words) => {
  expect(await emit("int x;", flags)).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(words) });
});

test("after an error there is no output, and no file", async () => {
  const { root } = scratchTree();
  const result = await emit("int good(void) { return 1; } int bad(void) { return absent; }", "-o out.ll", root);
  expect(result).toEqual({ status: 1, stdout: "", stderr: "-:1:53: error: undefined identifier 'absent'\n" });
  expect(existsSync(join(root, "out.ll"))).toBe(false);
});

test("the optimiser runs unless the flags of the passes say otherwise", async () => {
  const source = "int f(int x) { int y = x; return y - x; }";
  expect((await emit(source)).stdout).toContain("ret i32 0");
  for (const flag of ["-flinearize=last", "-fno-optim"]) expect((await emit(source, flag)).stdout).toContain("sub i32");
});
