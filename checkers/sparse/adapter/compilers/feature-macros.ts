/** The macros that the commonest flags turn on. A compiler knows many more. */

/** Each includes those before it. */
const X86_LADDER = "mmx sse sse2 sse3 ssse3 sse4.1 sse4.2 avx avx2 avx512f".split(" ");
const X86_OTHERS = /^(?:aes|pclmul|popcnt|lzcnt|bmi2?|fma|f16c|sha|adx|rdrnd|rdseed|gfni|vaes|vpclmulqdq|avx512\w+)$/;
/** What `-march` stands for, in terms of `-m` flags. */
const X86_LEVELS: readonly (readonly [RegExp, string])[] = [
  [/^(?:x86-64-v2|nehalem|westmere|corei7)$/, "sse4.2 popcnt"],
  [/^(?:x86-64-v3|haswell|broadwell|skylake|alderlake|znver[1-3])$/, "avx2 popcnt lzcnt bmi bmi2 fma f16c"],
  [
    /^(?:x86-64-v4|skylake-avx512|icelake.*|znver[4-9])$/,
    "avx512bw avx512cd avx512dq avx512vl popcnt lzcnt bmi bmi2 fma f16c",
  ],
];

/** The architecture of each of Arm's small processors. */
const CORTEX: readonly (readonly [RegExp, string])[] = [
  [/^cortex-m[01](?!\d)/, "armv6-m"],
  [/^cortex-m3(?!\d)/, "armv7-m"],
  [/^cortex-m[47](?!\d)/, "armv7e-m"],
  [/^cortex-m23/, "armv8-m.base"],
  [/^cortex-m/, "armv8-m.main"],
  [/^cortex-r/, "armv7-r"],
];

const BY_FLAG: readonly (readonly [RegExp, string])[] = [
  [/^-pthread$/, "_REENTRANT 1"],
  [/^-fopenmp(?:=|$)/, "_OPENMP 201511"],
  [/^-(?:ffast-math|Ofast)$/, "__FAST_MATH__ 1"],
  [/^-fsanitize=(?:.*,)?address/, "__SANITIZE_ADDRESS__ 1"],
  [/^-fsanitize=(?:.*,)?thread/, "__SANITIZE_THREAD__ 1"],
];

function lastValue(flag: string, words: readonly string[]): string | undefined {
  return words.findLast((word) => word.startsWith(flag))?.slice(flag.length);
}

function x86Macros(is64Bit: boolean, words: readonly string[]): string[] {
  const level = X86_LEVELS.find(([names]) => names.test(lastValue("-march=", words) ?? ""))?.[1] ?? "";
  const asked = words.filter((word) => word.startsWith("-m")).map((word) => word.slice("-m".length));
  const others = new Set<string>();
  let height = is64Bit ? X86_LADDER.indexOf("sse2") + 1 : 0;
  for (const choice of [...level.split(" "), ...asked]) {
    const name = choice.replace(/^no-/, "");
    const rung = X86_LADDER.indexOf(name === choice && name.startsWith("avx512") ? "avx512f" : name);
    if (rung >= 0) height = name === choice ? Math.max(height, rung + 1) : Math.min(height, rung);
    if (name !== choice) others.delete(name);
    else if (X86_OTHERS.test(name)) others.add(name);
  }
  return [...X86_LADDER.slice(0, height), ...others].map((name) => `__${name.toUpperCase().replace(".", "_")}__ 1`);
}

function armMacros(triple: string, words: readonly string[]): string[] {
  const ofProcessor = CORTEX.find(([names]) => names.test(lastValue("-mcpu=", words) ?? ""))?.[1];
  const name = lastValue("-march=", words) ?? ofProcessor ?? triple;
  const [, version = "7", variant = "a", part] =
    /^(?:arm|thumb)v(\d)(?:\.\d)?([a-z]*(?:-[amr]\b)?)(?:\.(base|main))?/.exec(name) ?? [];
  const letters = variant.replace("-", "").toUpperCase();
  const profile = /[MR]$/.exec(letters)?.[0] ?? "A";
  const isThumb = profile === "M" || triple.startsWith("thumb") || words.includes("-mthumb");
  return [
    ...[
      "__ARM_EABI__ 1",
      "__ARM_32BIT_STATE 1",
      `__ARM_ARCH ${version}`,
      `__ARM_ARCH_PROFILE ${profile.charCodeAt(0)}`,
    ],
    `__ARM_ARCH_${version}${letters}${part ? `_${part.toUpperCase()}` : ""}__ 1`,
    ...(isThumb ? ["__thumb__ 1", ...(Number(version) >= 7 && part !== "base" ? ["__thumb2__ 1"] : [])] : []),
    ...(lastValue("-mfpu=", words)?.includes("neon") ? ["__ARM_NEON 1", "__ARM_NEON__ 1"] : []),
    ...(triple.endsWith("hf") || /^(?:hard|softfp)$/.test(lastValue("-mfloat-abi=", words) ?? "")
      ? ["__ARM_FP 4"]
      : []),
  ];
}

function arm64Macros(words: readonly string[]): string[] {
  const extensions = `${lastValue("-march=", words)}${lastValue("-mcpu=", words)}`;
  const hasNeon = !words.includes("-mgeneral-regs-only") && !extensions.includes("+nosimd");
  return [
    ...[
      "__ARM_64BIT_STATE 1",
      "__ARM_ARCH 8",
      "__ARM_ARCH_ISA_A64 1",
      "__ARM_ARCH_PROFILE 65",
      "__ARM_FEATURE_UNALIGNED 1",
    ],
    ...(hasNeon ? ["__ARM_NEON 1", "__ARM_FP 14"] : []),
    ...(extensions.includes("+crc") ? ["__ARM_FEATURE_CRC32 1"] : []),
    ...(extensions.includes("+crypto") ? ["__ARM_FEATURE_CRYPTO 1"] : []),
  ];
}

export function featureMacros(architecture: string, triple: string, words: readonly string[]): string[] {
  const common = BY_FLAG.flatMap(([flag, macro]) => (words.some((word) => flag.test(word)) ? macro : []));
  if (architecture === "arm") return [...common, ...armMacros(triple, words)];
  if (architecture === "arm64") return [...common, ...arm64Macros(words)];
  const isX86 = architecture === "x86_64" || architecture === "i386";
  return isX86 ? [...common, ...x86Macros(architecture === "x86_64", words)] : common;
}
