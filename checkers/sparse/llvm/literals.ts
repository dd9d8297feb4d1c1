/** How numbers, names and strings are spelled. */
import { EXTENDED, type FloatFormat, type Real, rounded } from "../language/real.ts";
import type { Type } from "../types/type.ts";
import { scalarFormOf } from "./types.ts";

/** One character for each byte. */
export function quoted(bytes: string): string {
  const escaped = (character: string): string => `\\${hexadecimal(BigInt(character.charCodeAt(0)), 2)}`;
  return `"${bytes.replace(/[^ !#-[\]-~]/g, escaped)}"`;
}

export function globalName(name: string): string {
  return `@${/^[A-Za-z_.][\w.]*$/.test(name) ? name : quoted(name)}`;
}

function hexadecimal(number: bigint, digits: number): string {
  return number.toString(16).toUpperCase().padStart(digits, "0");
}

function bitLength(number: bigint): number {
  return number.toString(2).length;
}

/** The bits of a value in IEEE 754's layout, or in the x87's, which also stores the leading one. */
export function encodeFloat(value: Real, type: Type): bigint {
  const { bits } = scalarFormOf(type);
  const format = type.plain.format as FloatFormat;
  const { precision, largestExponent } = format;
  const { negative, numerator, denominator } = rounded(value, format);
  const leadingOne = 1n << BigInt(precision - 1);
  let exponent = 2 * largestExponent - 1;
  let digits = numerator === 0n ? leadingOne | (leadingOne >> 1n) : leadingOne;
  if (denominator !== 0n) {
    // The denominator is a power of two.
    const magnitude = Math.max(bitLength(numerator) - bitLength(denominator), 2 - largestExponent);
    digits = (numerator << BigInt(precision - 1 - magnitude)) / denominator;
    exponent = digits < leadingOne ? 0 : magnitude + largestExponent - 1;
  }
  const stored = format === EXTENDED ? precision : precision - 1;
  return (BigInt(negative) << BigInt(bits - 1)) | (BigInt(exponent) << BigInt(stored)) | BigInt.asUintN(stored, digits);
}

export function floatLiteral(value: Real, type: Type): string {
  const { name, bits } = scalarFormOf(type);
  const encoded = encodeFloat(value, type);
  const digits = hexadecimal(encoded, bits / 4);
  switch (name) {
    case "float": {
      // It is written as the `double` of the same value.
      const buffer = Buffer.alloc(8);
      buffer.writeDoubleBE(Math.abs(Buffer.from(digits, "hex").readFloatBE()));
      return `0x${hexadecimal(BigInt.asUintN(63, buffer.readBigUInt64BE()) | ((encoded >> 31n) << 63n), 16)}`;
    }
    case "fp128":
      return `0xL${digits.slice(16)}${digits.slice(0, 16)}`;
    default:
      return `0x${{ half: "H", bfloat: "R", x86_fp80: "K" }[name] ?? ""}${digits}`;
  }
}
