/** What kbuild's `CHECKFLAGS` adds to the compiler's flags, for commands that did not come from kbuild. */
import { join } from "node:path";
import type { AskedCompiler, Tree } from "../../checkers/checker.ts";
import { cachedText } from "../../checkers/support/cached-text.ts";
import type { FoundUnit } from "../workspace/plan.ts";
import { decisiveFlags, lastValue } from "./compiler-flags.ts";

const COMMON = "-D__linux__ -Dlinux -D__STDC__ -Dunix -D__unix__ -Wbitwise -Wno-return-void -Wno-unknown-attribute";

interface Machine {
  readonly bits: 32 | 64;
  readonly isBigEndian: boolean;
}

const MACROS: Readonly<Record<string, (machine: Machine) => string>> = {
  alpha: () => "__alpha__",
  arm: ({ isBigEndian }) => `${isBigEndian ? "__ARMEB__" : "__ARMEL__"} __arm__`,
  arm64: ({ isBigEndian }) => `${isBigEndian ? "__AARCH64EB__" : "__AARCH64EL__"} __aarch64__`,
  m68k: () => "__mc68000__",
  parisc: ({ bits }) => (bits === 64 ? "__hppa__=1 __LP64__=1" : "__hppa__=1"),
  powerpc: ({ bits, isBigEndian }) => `__powerpc__ __powerpc${bits}__ __${isBigEndian ? "BIG" : "LITTLE"}_ENDIAN__`,
  riscv: ({ bits }) => `__riscv __riscv_xlen=${bits}`,
  s390: () => "__s390__ __s390x__",
  sparc: ({ bits }) => (bits === 64 ? "__sparc__ __sparc_v9__ __arch64__" : "__sparc__"),
  x86: ({ bits }) => (bits === 64 ? "__x86_64__" : "__i386__"),
  xtensa: ({ isBigEndian }) => (isBigEndian ? "__XTENSA_EB__" : "__XTENSA_EL__"),
};

function machineOf(flags: readonly string[], objtree: string): Machine {
  const config = cachedText(join(objtree, ".config"));
  const is64Bit = config === "" ? !flags.some((flag) => /^-m(abi=)?32$/.test(flag)) : /^CONFIG_64BIT=y/m.test(config);
  return {
    bits: is64Bit ? 64 : 32,
    isBigEndian: flags.includes("-mbig-endian") || flags.includes("-EB") || /^CONFIG_CPU_BIG_ENDIAN=y/m.test(config),
  };
}

function architectureOf(flags: readonly string[]): string | undefined {
  return flags.map((flag) => /(?:^-I|^|\/)arch\/(\w+)\/include$/.exec(flag)?.[1]).find(Boolean);
}

/** Others borrow kbuild but not its `CHECKFLAGS`, as U-Boot and BusyBox do; and a kernel builds programs for its host. */
function isKernelCode(flags: readonly string[]): boolean {
  if (flags.some((flag) => /^-D__(UBOOT|BAREBOX|XEN)__$/.test(flag))) return false;
  return flags.includes("-D__KERNEL__") || architectureOf(flags) !== undefined;
}

/** Whether a unit's own compiler tells its target, or kbuild's flags for sparse do. */
export function followsCompiler({ compiler, flags = [] }: FoundUnit, { kernel }: Tree): boolean {
  return kernel === undefined || (compiler !== undefined && !isKernelCode(flags));
}

/** The makefiles of MIPS and LoongArch pass on their compiler's macros, so its words are kept with what decides those. */
export function asKernelUnit({ file, directory, flags = [], compiler = [] }: FoundUnit): FoundUnit {
  if (!isKernelCode(flags)) return { file, directory, flags, compiler };
  const checkFlags = withCheckFlags(flags, directory);
  const needsMacros = checkFlags !== flags && /^(mips|loongarch)$/.test(architectureOf(flags) ?? "");
  const unit = { file, directory, flags: checkFlags };
  return needsMacros ? { ...unit, compiler: [...compiler, ...decisiveFlags(flags, directory)] } : unit;
}

/** As those makefiles do, this leaves the version of GCC to the checker. */
export function macroFlags({ macros }: AskedCompiler): string[] {
  const passed = macros.filter((macro) => !/^__GNUC_(MINOR_|PATCHLEVEL_)?_ /.test(macro));
  return passed.map((macro) => `-D${macro.replace(/ |$/, "=")}`);
}

/** The ABI of each `-mabi`, with its number. */
const MIPS_ABIS: Readonly<Record<string, string>> = { "32": "_ABIO32=1", n32: "_ABIN32=2", "64": "_ABI64=3" };

/** Without the compiler: those of its macros that the headers of MIPS test and the engine lacks. LoongArch's test none. */
export function inferredMacroFlags(flags: readonly string[]): string[] {
  if (architectureOf(flags) !== "mips") return [];
  const bits = flags.includes("-m64") ? "64" : "32";
  const abi = MIPS_ABIS[lastValue(flags, /^-mabi=/) ?? bits] ?? MIPS_ABIS[bits];
  const [, level = bits, revision = "1"] =
    /^mips(32|64|[1-5])(?:r(\d))?$/.exec(lastValue(flags, /^-march=/) ?? "") ?? [];
  const macros = [abi, `_MIPS_SIM=${abi.split("=")[0]}`, `_MIPS_ISA=_MIPS_ISA_MIPS${level}`];
  return [...macros, ...(Number(level) >= 32 ? [`__mips_isa_rev=${revision}`] : [])].map((macro) => `-D${macro}`);
}

/** `objtree` is where the compiler runs. */
function withCheckFlags(flags: readonly string[], objtree: string): readonly string[] {
  if (flags.some((flag) => flag.startsWith("--arch="))) return flags;
  const arch = architectureOf(flags);
  if (arch === undefined) return [...COMMON.split(" "), ...flags];
  const machine = machineOf(flags, objtree);
  const macros = Object.hasOwn(MACROS, arch) ? MACROS[arch](machine).split(" ") : [];
  return [
    ...COMMON.split(" "),
    ...macros.map((macro) => `-D${macro}`),
    `--arch=${arch}`,
    machine.isBigEndian ? "-mbig-endian" : "-mlittle-endian",
    `-m${machine.bits}`,
    ...flags,
  ];
}
