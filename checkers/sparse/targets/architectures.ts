import { DOUBLE_PAIR, EXTENDED, QUADRUPLE } from "../language/real.ts";
import {
  ALPHA_BUILTINS,
  ARC_BUILTINS,
  ARM_BUILTINS,
  ARM64_BUILTINS,
  BLACKFIN_BUILTINS,
  LOONGARCH_BUILTINS,
  NIOS2_BUILTINS,
} from "./builtin-declarations.ts";
import type { DataModel, IntegerTypes, Machine } from "./machine.ts";
import { riscvMacros } from "./riscv.ts";
import type { FloatLayout } from "./target.ts";

/** How a processor differs from the usual: little-endian, signed `char`, every scalar aligned to its size. */
export interface Architecture {
  readonly name: string;
  readonly is64Bit?: true;
  readonly bigEndian?: true;
  readonly charIsUnsigned?: true;
  /** In bytes: no scalar is aligned more strictly. */
  readonly strictestAlignment?: number;
  /** What `__attribute__((aligned))` means, if not that or 16. */
  readonly maximumAlignment?: number;
  readonly strictestVectorAlignment?: number;
  /** Usually two words, in IEEE 754's format. */
  readonly longDouble?: FloatLayout;
  readonly integers?: Partial<IntegerTypes>;
  readonly builtinDeclarations?: string;
  readonly builtinNames?: RegExp;
  /** Separated by blanks; each is `NAME`, defined as 1, or `NAME=VALUE`. */
  readonly macros: (machine: Machine) => string;
}

/** The 32-bit and 64-bit forms of a processor, between which `-m32` and `-m64` choose. */
interface Family {
  readonly names: RegExp;
  readonly narrow?: Architecture;
  readonly wide?: Architecture;
}

const QUAD: FloatLayout = { bits: 128, alignment: 16, format: QUADRUPLE };
const LOOSE_QUAD: FloatLayout = { ...QUAD, alignment: 8 };
const X86_BUILTINS = /^__builtin_ia32_/;
const LONG_WIDE_CHAR = { wideChar: "long" } as const;
const UNSIGNED_WIDE_CHAR = { wideChar: "unsigned int" } as const;
const LONG_FAST_TYPES = { fast16: "long", fast32: "long" } as const;

const order = (machine: Machine): string => (machine.bigEndian ? "EB" : "EL");

function armMacros(machine: Machine): string {
  const floatAbi = machine.request.floatAbi ?? "soft";
  const calling = floatAbi === "hard" ? "__ARM_PCS_VFP" : "__ARM_PCS";
  return `__arm__ __VFP_FP__ ${floatAbi === "soft" ? "__SOFTFP__" : ""} ${calling} __ARM${order(machine)}__`;
}

function arm64Macros(machine: Machine): string {
  const codeModel = /^(?:tiny|large)$/.exec(machine.request.codeModel ?? "")?.[0] ?? "small";
  return `__aarch64__ __AARCH64${order(machine)}__ __AARCH64_CMODEL_${codeModel.toUpperCase()}__`;
}

function mipsMacros(machine: Machine): string {
  const bits = machine.architecture.is64Bit ? 64 : 32;
  const word = machine.model === "lp64" ? 64 : 32;
  const endian = `MIPS${order(machine)}`;
  return `${bits === 64 ? "__mips64=64" : ""} __mips__ __mips=${bits} _MIPS_SZINT=32 _MIPS_SZLONG=${word} _MIPS_SZPTR=${word}
    _${endian} __${endian} __${endian}__`;
}

function powerMacros(machine: Machine): string {
  return `${machine.architecture.is64Bit ? "__powerpc64__ __ppc64__ __PPC64__ _ARCH_PPC64" : ""}
    __powerpc__ __powerpc __ppc__ __PPC__ __PPC _ARCH_PPC ${machine.bigEndian ? "_BIG_ENDIAN" : ""}
    __LONGDOUBLE128 __LONG_DOUBLE_128__`;
}

function nios2Macros(machine: Machine): string {
  const endian = `__nios2_${machine.bigEndian ? "big" : "little"}_endian`;
  return `__NIOS2 __NIOS2__ __nios2 __nios2__ ${endian} ${endian}__`;
}

const MIPS = { bigEndian: true, builtinNames: /^__builtin_(?:mips|msa)_/, macros: mipsMacros } as const;
const POWER = {
  bigEndian: true,
  charIsUnsigned: true,
  longDouble: { ...QUAD, format: DOUBLE_PAIR },
  builtinNames: /^__builtin_(?:altivec|crypto|ppc|vec|vsx)_/,
  macros: powerMacros,
} as const;
const RISCV = {
  charIsUnsigned: true,
  longDouble: QUAD,
  builtinNames: /^__builtin_riscv_/,
  macros: riscvMacros,
} as const;
const S390 = {
  bigEndian: true,
  charIsUnsigned: true,
  longDouble: LOOSE_QUAD,
  strictestAlignment: 8,
  maximumAlignment: 8,
  strictestVectorAlignment: 8,
  builtinNames: /^__builtin_(?:s390_|t(?:abort|begin|end|x_))/,
} as const;
const SPARC_MACROS = "__sparc__ __sparc sparc";

const FAMILIES: readonly Family[] = [
  {
    names: /^(?:x86(?:[-_]64)?|i[3-6]86|amd64|x64|ia32)$/,
    narrow: {
      name: "i386",
      strictestAlignment: 4,
      longDouble: { bits: 96, alignment: 4, format: EXTENDED },
      integers: LONG_WIDE_CHAR,
      maximumAlignment: 16,
      builtinNames: X86_BUILTINS,
      macros: () => "__i386__ __i386 i386",
    },
    wide: {
      name: "x86_64",
      is64Bit: true,
      longDouble: { ...QUAD, format: EXTENDED },
      builtinNames: X86_BUILTINS,
      macros: () => "__x86_64__ __x86_64 __amd64__ __amd64",
    },
  },
  {
    names: /^(?:arm64|aarch64)(?:_be)?$/,
    wide: {
      name: "arm64",
      is64Bit: true,
      charIsUnsigned: true,
      integers: UNSIGNED_WIDE_CHAR,
      strictestVectorAlignment: 16,
      builtinDeclarations: ARM64_BUILTINS,
      builtinNames: /^__builtin_(?:aarch64|arm|neon)_/,
      macros: arm64Macros,
    },
  },
  {
    names: /^arm(?:32|el|eb|hf|v\d\w*)?$/,
    narrow: {
      name: "arm",
      charIsUnsigned: true,
      integers: UNSIGNED_WIDE_CHAR,
      strictestAlignment: 8,
      strictestVectorAlignment: 8,
      builtinDeclarations: ARM_BUILTINS,
      builtinNames: /^__builtin_(?:arm|neon|mve|sat)_/,
      macros: armMacros,
    },
  },
  {
    names: /^mips(?:32|64)?(?:el)?$/,
    narrow: { name: "mips32", ...MIPS, maximumAlignment: 8, integers: LONG_FAST_TYPES },
    wide: { name: "mips64", is64Bit: true, ...MIPS },
  },
  {
    names: /^(?:ppc|powerpc)(?:32|64)?(?:le|el)?$/,
    narrow: { name: "ppc32", ...POWER, integers: LONG_WIDE_CHAR },
    wide: { name: "ppc64", is64Bit: true, ...POWER },
  },
  {
    names: /^riscv(?:32|64)?$/,
    narrow: { name: "riscv32", ...RISCV },
    wide: { name: "riscv64", is64Bit: true, ...RISCV },
  },
  {
    names: /^s390x?$/,
    narrow: { name: "s390", ...S390, integers: { size: "long" }, macros: () => "__s390__" },
    wide: { name: "s390x", is64Bit: true, ...S390, macros: () => "__zarch__ __s390x__ __s390__" },
  },
  {
    names: /^sparc(?:32|64)?$/,
    narrow: {
      name: "sparc32",
      maximumAlignment: 8,
      bigEndian: true,
      longDouble: LOOSE_QUAD,
      macros: () => `${SPARC_MACROS} __sparc_v8__ __sparcv8__ __sparcv8`,
    },
    wide: {
      name: "sparc64",
      is64Bit: true,
      bigEndian: true,
      macros: () => `__sparc64__ __arch64__ ${SPARC_MACROS} __sparc_v9__ __sparcv9__ __sparcv9`,
    },
  },
  {
    names: /^alpha$/,
    wide: {
      name: "alpha",
      is64Bit: true,
      builtinDeclarations: ALPHA_BUILTINS,
      builtinNames: /^__builtin_alpha_/,
      macros: () => "__alpha__ __alpha",
    },
  },
  {
    names: /^arc$/,
    narrow: {
      name: "arc",
      charIsUnsigned: true,
      strictestAlignment: 4,
      builtinDeclarations: ARC_BUILTINS,
      builtinNames: /^__builtin_arc_/,
      macros: () => "__arc__",
    },
  },
  {
    names: /^csky$/,
    narrow: {
      name: "csky",
      charIsUnsigned: true,
      strictestAlignment: 4,
      integers: LONG_WIDE_CHAR,
      macros: () => "__csky__=2 __CSKY__=2 __CSKYABIV2__",
    },
  },
  {
    names: /^hexagon$/,
    narrow: {
      name: "hexagon",
      charIsUnsigned: true,
      builtinNames: /^__builtin_HEXAGON_/,
      macros: () => "__hexagon__ __qdsp6__",
    },
  },
  {
    names: /^(?:parisc|hppa)(?:64)?$/,
    narrow: { name: "parisc", bigEndian: true, maximumAlignment: 8, macros: () => "__hppa__ __hppa" },
    wide: { name: "parisc64", is64Bit: true, bigEndian: true, macros: () => "__hppa__ __hppa" },
  },
  {
    names: /^(?:bfin|blackfin)$/,
    narrow: {
      name: "bfin",
      strictestAlignment: 4,
      integers: LONG_FAST_TYPES,
      builtinDeclarations: BLACKFIN_BUILTINS,
      macros: () => "__BFIN__ __bfin__",
    },
  },
  {
    names: /^h8300$/,
    narrow: {
      name: "h8300",
      bigEndian: true,
      strictestAlignment: 4,
      integers: { size: "long", wideChar: "unsigned short" },
      macros: () => "__H8300H__",
    },
  },
  {
    names: /^loong(?:arch(?:64)?|64)$/,
    wide: {
      name: "loongarch64",
      is64Bit: true,
      builtinDeclarations: LOONGARCH_BUILTINS,
      builtinNames: /^__builtin_(?:loongarch|lsx|lasx)_/,
      macros: () => "__loongarch__ __loongarch64 __loongarch_lp64 __loongarch_grlen=64",
    },
  },
  {
    names: /^m68k$/,
    narrow: {
      name: "m68k",
      bigEndian: true,
      strictestAlignment: 2,
      longDouble: { bits: 96, alignment: 2, format: EXTENDED },
      integers: LONG_WIDE_CHAR,
      macros: () => "__m68k__",
    },
  },
  {
    names: /^microblaze$/,
    narrow: {
      name: "microblaze",
      bigEndian: true,
      strictestAlignment: 4,
      macros: (machine) => `__MICROBLAZE__ __microblaze__ __MICROBLAZE${order(machine)}__`,
    },
  },
  {
    names: /^nds32$/,
    narrow: {
      name: "nds32",
      integers: UNSIGNED_WIDE_CHAR,
      macros: (machine) => `__NDS32__ __nds32__ __NDS32_${order(machine)}__`,
    },
  },
  {
    names: /^nios2$/,
    narrow: { name: "nios2", strictestAlignment: 4, builtinDeclarations: NIOS2_BUILTINS, macros: nios2Macros },
  },
  {
    names: /^(?:openrisc|or1k)$/,
    narrow: {
      name: "openrisc",
      bigEndian: true,
      strictestAlignment: 4,
      integers: UNSIGNED_WIDE_CHAR,
      macros: () => "__OR1K__ __or1k__",
    },
  },
  {
    names: /^sh4?$/,
    narrow: { name: "sh", strictestAlignment: 4, integers: LONG_WIDE_CHAR, macros: () => "__SH4__ __sh__" },
  },
  {
    names: /^xtensa$/,
    narrow: { name: "xtensa", bigEndian: true, integers: LONG_WIDE_CHAR, macros: () => "__XTENSA__ __xtensa__" },
  },
];

export interface Choice {
  readonly architecture: Architecture;
  readonly model: DataModel;
}

function familyOf(name: string): Family | undefined {
  return FAMILIES.find(({ names }) => names.test(name));
}

export function isKnownArchitecture(name: string): boolean {
  return familyOf(name) !== undefined;
}

/** As in sparse, a name that is not known (`um`, `generic`) means this machine's. */
export function findArchitecture(
  given: string | undefined,
  model: DataModel | undefined,
  inherited: DataModel | undefined,
): Choice {
  const name = given !== undefined && familyOf(given) !== undefined ? given : process.arch;
  const { narrow, wide } = familyOf(name) ?? FAMILIES[0];
  const named = narrow === undefined || /64|^s390x$/.test(name) ? "lp64" : "ilp32";
  const isOpen = name !== given || name === "x86";
  const chosen = model ?? (isOpen ? (inherited ?? (name === "x86" ? "lp64" : named)) : named);
  const architecture = (chosen === "ilp32" ? (narrow ?? wide) : (wide ?? narrow)) as Architecture;
  const isLittle = /(?:le|el)$/.test(name) || (name === "ppc64" && name !== given);
  return { architecture: isLittle ? { ...architecture, bigEndian: undefined } : architecture, model: chosen };
}
