/** C declarations of what a processor's compilers know without any header. */

function declared(prefix: string, prototypes: string): string {
  return prototypes.replace(/\s*([^;]*?)(\w+\([^;]*;)/g, `extern $1${prefix}$2\n`);
}

export const ALPHA_BUILTINS = ["cmpbge", "extbl", "extwl", "insbl", "inslh", "insql", "inswl"]
  .map((name) => `extern long __builtin_alpha_${name}(long, long);\n`)
  .join("");

export const ARC_BUILTINS = declared(
  "__builtin_arc_",
  "unsigned int lr(unsigned int); void sr(unsigned int, unsigned int); int ffs(int); int fls(int);",
);

export const BLACKFIN_BUILTINS = declared(
  "__builtin_bfin_",
  "void csync(void); void ssync(void); int norm_fr1x32(int);",
);

export const LOONGARCH_BUILTINS = declared(
  "__builtin_loongarch_",
  Object.entries({ w: "unsigned int", d: "unsigned long" })
    .map(
      ([size, type]) =>
        `${type} csrrd_${size}(unsigned int); ${type} csrwr_${size}(${type}, unsigned int);
        ${type} csrxchg_${size}(${type}, ${type}, unsigned int);`,
    )
    .join(""),
);

export const NIOS2_BUILTINS = declared("__builtin_", "int rdctl(int); void wrctl(int, int); int custom_ini(int, int);");

/** The lanes of Neon's vectors: the name in a type, the suffix of an intrinsic, the C type and its bits. */
const NEON_LANES: readonly (readonly [string, string, string, number])[] = [
  ...(["char", "short", "int", "long"] as const).flatMap((type, index) => {
    const bits = 8 << index;
    const signs = [
      ["Int", "s", "signed"],
      ["Uint", "u", "unsigned"],
      ...(bits === 32 ? [] : [["Poly", "p", "unsigned"]]),
    ];
    return signs.map(
      ([name, letter, sign]) => [`${name}${bits}`, `${letter}${bits}`, `${sign} ${type}`, bits] as const,
    );
  }),
  ["Float16", "f16", "__fp16", 16],
  ["Float32", "f32", "float", 32],
  ["Float64", "f64", "double", 64],
  ["Bfloat16", "bf16", "__bf16", 16],
  ["Mfloat8", "mf8", "unsigned char", 8],
];

const NEON_VECTORS = [64, 128].flatMap((size) =>
  NEON_LANES.map(([name, suffix, lane, bits]) => ({ name: `${name}x${size / bits}`, suffix, lane, size })),
);

/** The types that GCC's `arm_neon.h` casts the arguments of builtins to. */
const NEON_SCALARS = {
  "signed char": "qi",
  short: "hi",
  int: "si",
  long: "di",
  __int128: "ti",
  "unsigned char": "uqi poly8",
  "unsigned short": "uhi poly16",
  "unsigned int": "usi",
  "unsigned long": "udi poly64",
  "unsigned __int128": "poly128",
  __fp16: "hf",
  __bf16: "bf",
  float: "sf",
  double: "df",
};

export const ARM64_BUILTINS = [
  ...NEON_VECTORS.map(
    ({ name, lane, size }) => `typedef ${lane} __${name}_t __attribute__((vector_size(${size / 8})));`,
  ),
  ...Object.entries(NEON_SCALARS).flatMap(([type, names]) =>
    names.split(" ").map((name) => `typedef ${type} __builtin_aarch64_simd_${name};`),
  ),
  ...[8, 16, 64, 128].map((bits) => `typedef __builtin_aarch64_simd_poly${bits} __Poly${bits}_t;`),
  ...["oi", "ci", "xi"].map(
    (name, index) => `typedef struct { __int128 parts[${index + 2}]; } __builtin_aarch64_simd_${name};`,
  ),
  "typedef unsigned char __mfp8;\n",
].join("\n");

/** For 32-bit Arm GCC has other names, and there `long` is too short. */
const ARM_VECTORS = NEON_VECTORS.map(({ name, lane, size }) => {
  const [element] = name.toLowerCase().split("x");
  return {
    name: name.toLowerCase(),
    builtin: `__simd${size}_${element}_t`,
    lane: lane.replace("long", "long long"),
    size,
  };
});

export const ARM_BUILTINS = [
  ...ARM_VECTORS.map(
    ({ builtin, lane, size }) => `typedef ${lane} ${builtin} __attribute__((vector_size(${size / 8})));`,
  ),
  ...Object.entries(NEON_SCALARS)
    .filter(([type]) => !type.includes("__int128"))
    .flatMap(([type, names]) =>
      names.split(" ").map((name) => `typedef ${type.replace("long", "long long")} __builtin_neon_${name};`),
    ),
  ...["ti", "uti", "poly128"].map((name) => `typedef __simd128_uint64_t __builtin_neon_${name};`),
  ...Object.entries({ ei: 3, oi: 4, ci: 6, xi: 8 }).map(
    ([name, count]) => `typedef struct { long long parts[${count}]; } __builtin_neon_${name};\n`,
  ),
].join("\n");

const MVE_TYPES = ARM_VECTORS.filter(({ name, size }) => size === 128 && /^(?:u?int|float(?:16|32))/.test(name))
  .flatMap(({ name, builtin }) => [
    `typedef ${builtin} ${name}_t;`,
    ...[2, 4].map((count) => `typedef struct ${name}x${count}_t { ${builtin} val[${count}]; } ${name}x${count}_t;`),
  ])
  .join("\n");

/** What GCC declares when it meets `#pragma GCC aarch64 "HEADER"`, or `arm`, in one of its own headers. */
export function declarationsForHeader(header: string): string {
  if (header === "arm_mve_types.h") return `${MVE_TYPES} typedef unsigned short mve_pred16_t;`;
  if (header === "arm_acle.h") return "typedef struct { unsigned long val[8]; } __arm_data512_t;";
  if (header !== "arm_neon.h") return "";
  const lines = NEON_VECTORS.flatMap(({ name, suffix, size }, index) => [
    ...[2, 3, 4].map((count) => {
      const tuple = `${name.toLowerCase()}x${count}_t`;
      return `typedef struct ${tuple} { __${name}_t val[${count}]; } ${tuple};`;
    }),
    // Newer versions of the header no longer define these.
    ...NEON_VECTORS.filter((from) => from.size === size && from.name !== name).map(
      (from) => `__${name}_t vreinterpret${size === 128 ? "q" : ""}_${suffix}_${from.suffix}(__${from.name}_t);`,
    ),
    ...(size === 128 ? [] : ["low", "high"]).map(
      (half) => `__${name}_t vget_${half}_${suffix}(__${NEON_VECTORS[index + NEON_LANES.length].name}_t);`,
    ),
  ]);
  return lines.join("\n");
}
