/** Floating constants. They are exact fractions, rounded to the target's formats, so the host's `double` limits nothing. */

/** With a zero denominator it is infinite, or with a zero numerator too, not a number. */
export interface Real {
  readonly negative: boolean;
  readonly numerator: bigint;
  readonly denominator: bigint;
}

export interface FloatFormat {
  readonly radix: 2 | 10;
  /** In digits of the radix. */
  readonly precision: number;
  /** As `FLT_MAX_EXP`: every finite value is below the radix to this power. */
  readonly largestExponent: number;
}

export const HALF: FloatFormat = { radix: 2, precision: 11, largestExponent: 16 };
export const BRAIN: FloatFormat = { radix: 2, precision: 8, largestExponent: 128 };
export const SINGLE: FloatFormat = { radix: 2, precision: 24, largestExponent: 128 };
export const DOUBLE: FloatFormat = { radix: 2, precision: 53, largestExponent: 1024 };
export const EXTENDED: FloatFormat = { radix: 2, precision: 64, largestExponent: 16384 };
export const DOUBLE_PAIR: FloatFormat = { radix: 2, precision: 106, largestExponent: 1024 };
export const QUADRUPLE: FloatFormat = { radix: 2, precision: 113, largestExponent: 16384 };

export const INFINITE: Real = { negative: false, numerator: 1n, denominator: 0n };
export const NOT_A_NUMBER: Real = { negative: false, numerator: 0n, denominator: 0n };

export function realOf(numerator: bigint, denominator = 1n): Real {
  return { negative: numerator < 0n, numerator: numerator < 0n ? -numerator : numerator, denominator };
}

/** `digits` times the radix to the power of `exponent`. */
export function scaledReal(digits: bigint, radix: number, exponent: number): Real {
  const scale = BigInt(radix) ** BigInt(Math.abs(exponent));
  return exponent < 0 ? realOf(digits, scale) : realOf(digits * scale);
}

export function isFiniteReal({ denominator }: Real): boolean {
  return denominator !== 0n;
}

export function isZeroReal(value: Real): boolean {
  return value.numerator === 0n && isFiniteReal(value);
}

/** The least value that has the full precision. */
export function leastNormal({ radix, largestExponent }: FloatFormat): Real {
  return scaledReal(1n, radix, 2 - largestExponent);
}

/** To the nearest value of the format; a tie goes to the even one. */
export function rounded(value: Real, { radix, precision, largestExponent }: FloatFormat): Real {
  const { negative, numerator, denominator } = value;
  if (numerator === 0n || denominator === 0n) return value;
  const over = (exponent: number): Real => product(value, scaledReal(1n, radix, -exponent));
  let exponent = numerator.toString(radix).length - denominator.toString(radix).length;
  if (wholePart(over(exponent)) !== 0n) exponent++;
  const lastPlace = Math.max(exponent, 3 - largestExponent) - precision;
  const units = over(lastPlace);
  let digits = units.numerator / units.denominator;
  const excess = 2n * (units.numerator % units.denominator) - units.denominator;
  if (excess > 0n || (excess === 0n && digits % 2n === 1n)) digits++;
  const overflows = digits.toString(radix).length + lastPlace > largestExponent;
  return { ...(overflows ? INFINITE : scaledReal(digits, radix, lastPlace)), negative };
}

/** Of a finite value, towards zero. */
export function wholePart(value: Real): bigint {
  return signedNumerator(value) / value.denominator;
}

export function toNumber(value: Real): number {
  const { negative, numerator, denominator } = rounded(value, DOUBLE);
  const places = numerator === 0n ? 0 : denominator.toString(2).length - 1;
  const magnitude = denominator === 0n ? Number(numerator) / 0 : Number(numerator) * 2 ** -places;
  return negative ? -magnitude : magnitude;
}

function signedNumerator({ negative, numerator }: Real): bigint {
  return negative ? -numerator : numerator;
}

export function negated(value: Real): Real {
  return { ...value, negative: !value.negative };
}

// The rules for fractions also give IEEE 754's infinities and NaNs, but for the sum of two like infinities.

export function sum(left: Real, right: Real): Real {
  if (left.negative === right.negative && left.denominator === 0n && right.denominator === 0n)
    return left.numerator === 0n ? left : right;
  const numerator = signedNumerator(left) * right.denominator + signedNumerator(right) * left.denominator;
  const result = realOf(numerator, left.denominator * right.denominator);
  return left.negative && right.negative ? { ...result, negative: true } : result;
}

export function product(left: Real, right: Real): Real {
  return {
    negative: left.negative !== right.negative,
    numerator: left.numerator * right.numerator,
    denominator: left.denominator * right.denominator,
  };
}

export function quotient(left: Real, { negative, numerator, denominator }: Real): Real {
  return product(left, { negative, numerator: denominator, denominator: numerator });
}

/** -1, 0 or 1 as `left` is below, at or above `right`; NaN where they are unordered. */
export function order(left: Real, right: Real): number {
  if (!isFiniteReal(left) && !isFiniteReal(right) && toNumber(left) === toNumber(right)) return 0;
  const { negative, numerator, denominator } = sum(left, negated(right));
  if (numerator === 0n) return denominator === 0n ? Number.NaN : 0;
  return negative ? -1 : 1;
}
