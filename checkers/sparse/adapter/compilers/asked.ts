/** From the macros that a compiler has listed to the engine's options. */
import type { AskedCompiler } from "../../../checker.ts";
import { DOUBLE, DOUBLE_PAIR, EXTENDED, QUADRUPLE, SINGLE } from "../../language/real.ts";
import { parseCommandLine } from "../../options/command-line.ts";
import { type Options, UsageError } from "../../options/options.ts";
import { describeMachine, type Machine, targetOf } from "../../targets/machine.ts";
import type { ScalarLayout, StandardInteger, Target } from "../../targets/target.ts";
import { CLANG_OPERATORS, ENGINE_OPERATORS, operatorMacros } from "./operators.ts";

type Macros = ReadonlyMap<string, string>;

/** The engine's name for a processor, and the macros that tell it. The first that fits counts. */
// biome-ignore format: a table
const PROCESSORS: Readonly<Record<string, string>> = {
  x86_64: "__x86_64__", i386: "__i386__", arm64: "__aarch64__", arm: "__arm__", riscv: "__riscv", mips64: "__mips64",
  mips: "__mips__", powerpc: "__powerpc__", s390: "__s390__", sparc: "__sparc__", loongarch: "__loongarch__",
  alpha: "__alpha__", arc: "__arc__", csky: "__csky__", hexagon: "__hexagon__", parisc: "__hppa__", bfin: "__bfin__",
  m68k: "__m68k__", microblaze: "__microblaze__", nds32: "__nds32__", nios2: "__nios2__", openrisc: "__or1k__",
  sh: "__sh__", xtensa: "__xtensa__",
};

/** Of these the engine knows only what the macros say. */
const OTHER_PROCESSORS = ["AVR", "MSP430", "wasm", "bpf", "RX", "RL78", "TRICORE", "H8300"];

/** GCC has these as keywords for AVR. */
const AVR_KEYWORDS = [
  ...["__flash", "__flash1", "__flash2", "__flash3", "__flash4", "__flash5", "__memx"],
  "__int24 _BitInt(24)",
  "__uint24 unsigned _BitInt(24)",
];

/**
 * clang spells the segments as attributes, and the engine has them as keywords. With `__EXCEPTIONS`, glibc keeps a
 * thread's cleanup handlers where the lock analysis cannot follow them.
 */
const LEFT_OUT = /^(?:__seg_[fg]s|__EXCEPTIONS) /;

const STANDARDS = [
  [202000, "gnu23"],
  [201710, "gnu17"],
  [201112, "gnu11"],
  [199901, "gnu99"],
] as const;

function cannotModel(macros: Macros, name: string): UsageError {
  return new UsageError(
    `the engine cannot model this compiler's target, on which ${name} is ${macros.get(name) ?? "not defined"}`,
  );
}

function numberOf(macros: Macros, name: string, allowed: readonly number[]): number {
  const value = Number(macros.get(name));
  if (!allowed.includes(value)) throw cannotModel(macros, name);
  return value;
}

function integerOf(macros: Macros, name: string): StandardInteger {
  const words = (macros.get(name) ?? "?").split(" ");
  if (!words.every((word) => /^(?:(?:un)?signed|short|int|long)$/.test(word))) throw cannotModel(macros, name);
  const size = words.filter((word) => word === "short" || word === "long").join(" ") || "int";
  return `${words.includes("unsigned") ? "unsigned " : ""}${size}` as StandardInteger;
}

function machineOf(macros: Macros, architecture: string | undefined, { request }: Machine): Machine {
  const isWide = macros.get("__SIZEOF_POINTER__") === "8";
  const narrow = /64$/.test(architecture ?? "") ? "x32" : "ilp32";
  return describeMachine({
    ...request,
    // For one that it does not know, the engine starts from a processor without oddities.
    architecture: architecture ?? "riscv",
    model: isWide ? (macros.get("__SIZEOF_LONG__") === "8" ? "lp64" : "llp64") : narrow,
    bigEndian: macros.get("__BYTE_ORDER__") === "__ORDER_BIG_ENDIAN__",
    charIsUnsigned: macros.has("__CHAR_UNSIGNED__"),
    hasShortEnums: macros.get("__ARM_SIZEOF_MINIMAL_ENUM") === "1" || (request.hasShortEnums ?? false),
  });
}

/** Equal targets are one object, as those of `targetOf` are. */
const targets = new Map<string, Target>();

/** No macro tells an alignment. It is the processor's usual one, else the size, up to the strictest that there is. */
function measuredTarget(macros: Macros, machine: Machine, isKnown: boolean): Target {
  const usual = targetOf(machine);
  const strictest = Number(macros.get("__BIGGEST_ALIGNMENT__")) || usual.maximumAlignment;
  const isWindows = macros.has("_WIN32");
  const layout = (name: string, known: ScalarLayout, sizes: readonly number[]): ScalarLayout => {
    const bytes = numberOf(macros, `__SIZEOF_${name}__`, sizes);
    const isUsual = isKnown && known.bits === bytes * 8 && !(isWindows && bytes === 8);
    return { bits: bytes * 8, alignment: isUsual ? known.alignment : Math.min(bytes & -bytes, strictest, 16) };
  };
  numberOf(macros, "__CHAR_BIT__", [8]);
  numberOf(macros, "__SIZEOF_SHORT__", [2]);
  const formats = [SINGLE, DOUBLE, EXTENDED, DOUBLE_PAIR, QUADRUPLE];
  const precision = numberOf(
    macros,
    "__LDBL_MANT_DIG__",
    formats.map((format) => format.precision),
  );
  const other = OTHER_PROCESSORS.find((name) => macros.has(`__${name}__`))?.toLowerCase() ?? "unknown";
  const target: Target = {
    ...usual,
    ...(!isKnown && {
      architecture: other,
      builtinNames: new RegExp(`^__builtin_${other}_`),
      maximumAlignment: strictest,
    }),
    int: layout("INT", usual.int, [2, 4]),
    long: layout("LONG", usual.long, [4, 8]),
    longLong: layout("LONG_LONG", usual.longLong, [8]),
    pointer: layout("POINTER", usual.pointer, [2, 4, 8]),
    double: layout("DOUBLE", usual.double, [4, 8]),
    longDouble: {
      ...layout("LONG_DOUBLE", usual.longDouble, [4, 8, 12, 16]),
      format: formats.find((format) => format.precision === precision) ?? DOUBLE,
    },
    underalignsMembers: usual.underalignsMembers && !isWindows,
    sizeType: integerOf(macros, "__SIZE_TYPE__"),
    pointerDifferenceType: integerOf(macros, "__PTRDIFF_TYPE__"),
    wideCharType: integerOf(macros, "__WCHAR_TYPE__"),
  };
  const key = JSON.stringify(target);
  if (!targets.has(key)) targets.set(key, target);
  return targets.get(key) as Target;
}

export function underAskedCompiler(compiler: AskedCompiler, words: readonly string[]): Options {
  const macros = new Map(compiler.macros.map((macro) => [macro.split(/[ (]/, 1)[0], macro.replace(/^\S+ ?/, "")]));
  const version = Number.parseInt(macros.get("__STDC_VERSION__") ?? "0", 10);
  const standard = STANDARDS.find(([least]) => version >= least)?.[1] ?? "gnu89";
  const { options } = parseCommandLine([`-std=${standard}`, ...words]);
  const architecture = Object.keys(PROCESSORS).find((name) => macros.has(PROCESSORS[name]));
  const machine = machineOf(macros, architecture, options.machine);
  const defined = [
    ...compiler.macros.filter((macro) => !LEFT_OUT.test(macro)),
    ...operatorMacros(compiler.operators),
    ...(macros.has("__clang__") ? CLANG_OPERATORS : []),
    ...(macros.has("__clang__") && /86/.test(architecture ?? "") ? ["__rdtsc __builtin_ia32_rdtsc"] : []),
    ...(macros.has("__AVR__") && !macros.has("__clang__") ? AVR_KEYWORDS : []),
  ];
  const lacking = ENGINE_OPERATORS.filter((name) => !Object.hasOwn(compiler.operators, name));
  return {
    ...options,
    machine: { ...machine, compilerMacros: { defined, lacking, isComplete: true } },
    target: measuredTarget(macros, machine, architecture !== undefined),
  };
}
