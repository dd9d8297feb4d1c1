/** The builtins that make, classify and compare floating constants. */
import {
  type FloatFormat,
  INFINITE,
  isFiniteReal,
  isZeroReal,
  leastNormal,
  NOT_A_NUMBER,
  order,
  type Real,
} from "../language/real.ts";
import { type Call, type Expression, ExpressionKind, Operator } from "../types/tree.ts";
import { complexNegation, fromParts, partsOf } from "./complex.ts";
import { constantOf, integer, realValueOf } from "./constants.ts";

const SPECIAL_VALUE = /^__builtin_(?:huge_val|inf|nans?)(?:[flq]|[fd]\d+x?)?$/;
const OF_PARTS = /^__builtin_(fabs|copysign|creal|cimag|conj)(?:[flq]|f\d+x?)?$/;

/** In the order of `__builtin_fpclassify`'s arguments. */
const enum FloatClass {
  NotANumber,
  Infinite,
  Normal,
  Subnormal,
  Zero,
}

function classOf(value: Real, format: FloatFormat): FloatClass {
  if (!isFiniteReal(value)) return value.numerator === 0n ? FloatClass.NotANumber : FloatClass.Infinite;
  if (isZeroReal(value)) return FloatClass.Zero;
  return order({ ...value, negative: false }, leastNormal(format)) < 0 ? FloatClass.Subnormal : FloatClass.Normal;
}

const TESTS: Readonly<Record<string, (found: FloatClass, negative: boolean) => number | boolean>> = {
  __builtin_isnan: (found) => found === FloatClass.NotANumber,
  __builtin_isfinite: (found) => found > FloatClass.Infinite,
  __builtin_isinf: (found) => found === FloatClass.Infinite,
  __builtin_isinf_sign: (found, negative) => found === FloatClass.Infinite && (negative ? -1 : 1),
  __builtin_isnormal: (found) => found === FloatClass.Normal,
  __builtin_issubnormal: (found) => found === FloatClass.Subnormal,
  __builtin_iszero: (found) => found === FloatClass.Zero,
  __builtin_signbit: (_, negative) => negative,
};

/** The results of `order` for which each is true. */
const COMPARISONS: Readonly<Record<string, readonly number[]>> = {
  __builtin_isgreater: [1],
  __builtin_isgreaterequal: [0, 1],
  __builtin_isless: [-1],
  __builtin_islessequal: [-1, 0],
  __builtin_islessgreater: [-1, 1],
  __builtin_isunordered: [Number.NaN],
};

export function isSpecialValue(name: string): boolean {
  return SPECIAL_VALUE.test(name);
}

export function floatResult(name: string, { position, type, arguments: values }: Call): Expression | undefined {
  if (isSpecialValue(name)) return constantOf(position, type, name.includes("nan") ? NOT_A_NUMBER : INFINITE);
  const last = values.at(-1);
  const parts = last && partsOf(last);
  const first = parts && realValueOf(values[0]);
  if (last === undefined || parts === undefined) return undefined;
  switch (OF_PARTS.exec(name)?.[1]) {
    case "fabs":
      return constantOf(position, type, { ...parts[0], negative: false });
    case "copysign":
      return first && constantOf(position, type, { ...first, negative: parts[0].negative });
    case "creal":
      return constantOf(position, type, parts[0]);
    case "cimag":
      return constantOf(position, type, parts[1]);
    case "conj":
      return fromParts(position, type, complexNegation(Operator.Complement, parts));
    default:
  }
  if (Object.hasOwn(COMPARISONS, name))
    return first && integer(position, type, BigInt(COMPARISONS[name].includes(order(first, parts[0]))));
  if (last.kind !== ExpressionKind.Float) return undefined;
  const found = classOf(last.value, last.type.plain.format as FloatFormat);
  if (name === "__builtin_fpclassify") return values[found];
  return Object.hasOwn(TESTS, name)
    ? integer(position, type, BigInt(TESTS[name](found, last.value.negative)))
    : undefined;
}
