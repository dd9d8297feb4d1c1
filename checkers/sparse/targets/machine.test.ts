import { expect, test } from "vitest";
import { parseCommandLine } from "../options/command-line.ts";
import { targetMacros } from "./macros.ts";

const optionsOf = (line: string) => parseCommandLine(line.split(" ")).options;

test.each([
  // Bits of a long and of a pointer, alignment of a long long, byte order, plain char, wchar_t.
  ["--arch=x86", "64 64 8 little signed int"],
  ["--arch=x86 -m32", "32 32 4 little signed long"],
  ["-m32 --arch=x86", "32 32 4 little signed long"],
  ["-m32 --arch=x86_64", "64 64 8 little signed int"],
  ["--arch=x86_64 -mx32", "32 32 8 little signed long"],
  ["--arch=x86_64 -msize-llp64", "32 64 8 little signed int"],
  ["--arch=x86_64 --os=cygwin -funsigned-char", "64 64 8 little unsigned unsigned short"],
  ["--arch=arm", "32 32 8 little unsigned unsigned int"],
  ["--arch=arm64 -mbig-endian -fsigned-char -fshort-wchar", "64 64 8 big signed unsigned short"],
  ["--arch=m68k", "32 32 2 big signed long"],
  ["--arch=mips", "32 32 8 big signed int"],
  ["--arch=powerpc -mlittle-endian -m64", "64 64 8 little unsigned int"],
  ["--arch=ppc64le", "64 64 8 little unsigned int"],
  ["--arch=s390 -m64", "64 64 8 big unsigned int"],
])("%s", (line, expected) => {
  const { long, pointer, longLong, bigEndian, charIsUnsigned, wideCharType } = optionsOf(line).target;
  const facts = [
    long.bits,
    pointer.bits,
    longLong.alignment,
    bigEndian ? "big" : "little",
    charIsUnsigned ? "unsigned" : "signed",
  ];
  expect([...facts, wideCharType].join(" ")).toBe(expected);
});

test.each([
  [
    "--arch=i386",
    ["__i386__ 1", "i386 1", "__SIZE_TYPE__ unsigned int", "__INT64_MAX__ 0x7fffffffffffffffLL"],
    ["__LP64__ 1"],
  ],
  ["--arch=i386 --os=linux -std=c11", ["__linux__ 1", "__unix__ 1"], ["i386 1", "unix 1"]],
  ["--arch=arm -mfloat-abi=hard", ["__ARM_PCS_VFP 1", "__WCHAR_MIN__ 0U"], ["__SOFTFP__ 1"]],
  ["--arch=mips64 -mlittle-endian", ["__mips 64", "_MIPS_SZLONG 64", "__MIPSEL__ 1"], ["__MIPSEB__ 1"]],
  [
    "--arch=riscv -m64 -march=rv64imac_zicsr_zacas1p0",
    ["__riscv_xlen 64", "__riscv_atomic 1", "__riscv_zacas 1"],
    ["__riscv_fdiv 1"],
  ],
  [
    "--arch=riscv32 -march=rv32gc -mcmodel=medany",
    ["__riscv_flen 64", "__riscv_cmodel_medany 1"],
    ["__SIZEOF_INT128__ 16"],
  ],
  ["--arch=x86_64 --os=darwin", ["__APPLE__ 1", "__INT64_TYPE__ long long"], ["__unix__ 1"]],
  ["--arch=arc -m32", ["__arc__ 1", "__CHAR_UNSIGNED__ 1"], ["__i386__ 1"]],
  ["--arch=parisc64", ["__hppa__ 1", "__LP64__ 1"], ["__x86_64__ 1"]],
  ["-fPIE", ["__pic__ 2", "__PIE__ 2"], []],
  ["-fno-PIE", [], ["__pic__ 2", "__PIE__ 2"]],
])("the macros of %s", (line, present, absent) => {
  const { machine, gnuExtensions } = optionsOf(line);
  const macros = targetMacros(machine, gnuExtensions);
  expect(macros).toEqual(expect.arrayContaining(present));
  expect(macros.filter((macro) => absent.includes(macro))).toEqual([]);
});
