/** What `float.h`, `stdint.h` and `stdatomic.h` expect of a compiler, beyond what sparse defines. */
import { DOUBLE, type FloatFormat, SINGLE } from "../language/real.ts";
import type { Target } from "./target.ts";

const ATOMIC_TYPES = "BOOL CHAR CHAR16_T CHAR32_T WCHAR_T SHORT INT LONG LLONG POINTER".split(" ");

function decimalDigits({ precision }: FloatFormat): number {
  return Math.ceil(1 + precision * Math.log10(2));
}

function floatMacros(prefix: string, suffix: string, format: FloatFormat): string[] {
  const { precision, largestExponent } = format;
  const leastExponent = 3 - largestExponent;
  const largest = `0x${(2n ** BigInt(precision) - 1n).toString(16)}p${largestExponent - precision}${suffix}`;
  const facts = {
    MANT_DIG: precision,
    DIG: Math.floor((precision - 1) * Math.log10(2)),
    DECIMAL_DIG: decimalDigits(format),
    MIN_EXP: `(${leastExponent})`,
    MAX_EXP: largestExponent,
    MIN_10_EXP: `(${Math.ceil((leastExponent - 1) * Math.log10(2))})`,
    MAX_10_EXP: Math.floor(largestExponent * Math.log10(2)),
    MAX: largest,
    NORM_MAX: largest,
    MIN: `0x1p${leastExponent - 1}${suffix}`,
    DENORM_MIN: `0x1p${leastExponent - precision}${suffix}`,
    EPSILON: `0x1p${1 - precision}${suffix}`,
    HAS_DENORM: 1,
    HAS_INFINITY: 1,
    HAS_QUIET_NAN: 1,
  };
  return Object.entries(facts).map(([name, value]) => `__${prefix}_${name}__ ${value}`);
}

function constantMacros({ long }: Target): string[] {
  const wide = long.bits === 64 ? "L" : "LL";
  const suffixes = { INT8: "", INT16: "", INT32: "", UINT8: "", UINT16: "", UINT32: "U" };
  const all = { ...suffixes, INT64: wide, INTMAX: wide, UINT64: `U${wide}`, UINTMAX: `U${wide}` };
  return Object.entries(all).map(([name, suffix]) => `__${name}_C(c) c${suffix && ` ## ${suffix}`}`);
}

export function typeMacros(target: Target): string[] {
  return [
    ...["__FLT_RADIX__ 2", "__FLT_EVAL_METHOD__ 0", "__FLT_EVAL_METHOD_TS_18661_3__ 0", "__FINITE_MATH_ONLY__ 0"],
    ...floatMacros("FLT", "F", SINGLE),
    ...floatMacros("DBL", "", DOUBLE),
    ...floatMacros("LDBL", "L", target.longDouble.format),
    `__DECIMAL_DIG__ ${decimalDigits(target.longDouble.format)}`,
    "__FLOAT_WORD_ORDER__ __BYTE_ORDER__",
    `__BIGGEST_ALIGNMENT__ ${target.maximumAlignment}`,
    ...constantMacros(target),
    ...ATOMIC_TYPES.map((type) => `__GCC_ATOMIC_${type}_LOCK_FREE 2`),
    "__GCC_ATOMIC_TEST_AND_SET_TRUEVAL 1",
  ];
}
