import type { DataModel, IntegerTypes, Machine } from "./machine.ts";
import { riscvMacros } from "./riscv.ts";
import type { ScalarLayout } from "./target.ts";

/** How a processor differs from the usual: little-endian, signed `char`, every scalar aligned to its size. */
export interface Architecture {
  readonly name: string;
  readonly is64Bit?: true;
  readonly bigEndian?: true;
  readonly charIsUnsigned?: true;
  /** In bytes: no scalar is aligned more strictly. */
  readonly strictestAlignment?: number;
  /** Usually two words. */
  readonly longDouble?: ScalarLayout;
  readonly integers?: Partial<IntegerTypes>;
  readonly builtinDeclarations?: string;
  /** Separated by blanks; each is `NAME`, defined as 1, or `NAME=VALUE`. */
  readonly macros: (machine: Machine) => string;
}

/** The 32-bit and 64-bit forms of a processor, between which `-m32` and `-m64` choose. */
interface Family {
  readonly names: RegExp;
  readonly narrow?: Architecture;
  readonly wide?: Architecture;
}

const QUAD: ScalarLayout = { bits: 128, alignment: 16 };
const LOOSE_QUAD: ScalarLayout = { bits: 128, alignment: 8 };
const LONG_WIDE_CHAR = { wideChar: "long" } as const;
const UNSIGNED_WIDE_CHAR = { wideChar: "unsigned int" } as const;
const LONG_FAST_TYPES = { fast16: "long", fast32: "long" } as const;

const order = (machine: Machine): string => (machine.bigEndian ? "EB" : "EL");

const X86_BUILTINS = "extern void __builtin_ia32_pause(void);\n";
const ALPHA_BUILTINS = ["cmpbge", "extbl", "extwl", "insbl", "inslh", "insql", "inswl"]
  .map((name) => `extern long __builtin_alpha_${name}(long, long);\n`)
  .join("");
const BLACKFIN_BUILTINS = `extern void __builtin_bfin_csync(void);
extern void __builtin_bfin_ssync(void);
extern int __builtin_bfin_norm_fr1x32(int);
`;
const NIOS2_BUILTINS = `extern int __builtin_rdctl(int);
extern void __builtin_wrctl(int, int);
extern int __builtin_custom_ini(int, int);
`;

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

const MIPS = { bigEndian: true, macros: mipsMacros } as const;
const POWER = { bigEndian: true, charIsUnsigned: true, longDouble: QUAD, macros: powerMacros } as const;
const RISCV = { charIsUnsigned: true, longDouble: QUAD, macros: riscvMacros } as const;
const S390 = { bigEndian: true, charIsUnsigned: true, longDouble: LOOSE_QUAD } as const;
const SPARC_MACROS = "__sparc__ __sparc sparc";

const FAMILIES: readonly Family[] = [
  {
    names: /^(?:x86(?:[-_]64)?|i[3-6]86|amd64|x64|ia32)$/,
    narrow: {
      name: "i386",
      strictestAlignment: 4,
      longDouble: { bits: 96, alignment: 4 },
      integers: LONG_WIDE_CHAR,
      builtinDeclarations: X86_BUILTINS,
      macros: () => "__i386__ __i386 i386",
    },
    wide: {
      name: "x86_64",
      is64Bit: true,
      builtinDeclarations: X86_BUILTINS,
      macros: () => "__x86_64__ __x86_64 __amd64__ __amd64",
    },
  },
  {
    names: /^(?:arm64|aarch64)(?:_be)?$/,
    wide: { name: "arm64", is64Bit: true, charIsUnsigned: true, integers: UNSIGNED_WIDE_CHAR, macros: arm64Macros },
  },
  {
    names: /^arm(?:32|el|eb|hf|v\d\w*)?$/,
    narrow: { name: "arm", charIsUnsigned: true, integers: UNSIGNED_WIDE_CHAR, macros: armMacros },
  },
  {
    names: /^mips(?:32|64)?(?:el)?$/,
    narrow: { name: "mips32", ...MIPS, integers: LONG_FAST_TYPES },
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
    wide: { name: "alpha", is64Bit: true, builtinDeclarations: ALPHA_BUILTINS, macros: () => "__alpha__ __alpha" },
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
      macros: () => "__loongarch__ __loongarch64 __loongarch_lp64 __loongarch_grlen=64",
    },
  },
  {
    names: /^m68k$/,
    narrow: {
      name: "m68k",
      bigEndian: true,
      strictestAlignment: 2,
      longDouble: { bits: 96, alignment: 2 },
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

/** As in sparse, a name that is not known (`um`, `generic`) means this machine's. */
export function findArchitecture(
  given: string | undefined,
  model: DataModel | undefined,
  inherited: DataModel | undefined,
): Choice {
  const familyOf = (name: string): Family | undefined => FAMILIES.find(({ names }) => names.test(name));
  const name = given !== undefined && familyOf(given) !== undefined ? given : process.arch;
  const { narrow, wide } = familyOf(name) ?? FAMILIES[0];
  const named = narrow === undefined || /64|^s390x$/.test(name) ? "lp64" : "ilp32";
  const isOpen = name !== given || name === "x86";
  const chosen = model ?? (isOpen ? (inherited ?? (name === "x86" ? "lp64" : named)) : named);
  const architecture = (chosen === "ilp32" ? (narrow ?? wide) : (wide ?? narrow)) as Architecture;
  const isLittle = /(?:le|el)$/.test(name) || (name === "ppc64" && name !== given);
  return { architecture: isLittle ? { ...architecture, bigEndian: undefined } : architecture, model: chosen };
}
