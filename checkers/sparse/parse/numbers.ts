/** Gives a preprocessing number its value and type. */
import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { type Real, scaledReal } from "../language/real.ts";
import type { Parser, ParseSettings } from "./parser.ts";
import { type Expression, type FloatLiteral, type IntegerLiteral, Syntax } from "./syntax.ts";

export interface ParsedNumber {
  /** Absent for what is not a number. */
  readonly value: bigint | Real | undefined;
  readonly isImaginary?: boolean;
  readonly typeName: string;
  readonly fault: "invalid" | "huge" | "big" | "bigDecimal" | "ambiguous" | undefined;
}

const INTEGER = /^(0x[0-9a-f]+|0b[01]+|0o[0-7]+|0[0-7]*|[1-9]\d*)(u(?:ll?|wb)?|(?:ll?|wb)u?)?$/i;
const DECIMAL_FLOAT = /^(?=\d*[.e])(\d*)\.?(\d*)(?:e([+-]?\d+))?([a-z]\w*)?$/i;
const IMAGINARY = /[ij](?=[a-z]*\d*x?$)/i;
/** Far outside the range of every format. */
const LARGEST_EXPONENT = 30_000;
const HEX_FLOAT = /^0x([0-9a-f]*)\.?([0-9a-f]*)p([+-]?\d+)([a-z]\w*)?$/i;
const FLOAT_SUFFIXES = new Map(
  Object.entries({
    "": "double",
    d: "double",
    f: "float",
    l: "long double",
    w: "long double",
    q: "__float128",
    bf16: "__bf16",
    f16: "_Float16",
    f32: "_Float32",
    f32x: "_Float32x",
    f64: "_Float64",
    f64x: "_Float64x",
    f128: "_Float128",
    df: "_Decimal32",
    dd: "_Decimal64",
    dl: "_Decimal128",
    d32: "_Decimal32",
    d64: "_Decimal64",
    d128: "_Decimal128",
  }),
);
const SIZE_NAMES = ["int", "long", "long long"];
const INVALID: ParsedNumber = { value: undefined, typeName: "", fault: "invalid" };

export function parseNumber(parser: Parser): Expression {
  const { token, position } = parser;
  let number = parser.numbers.get(token);
  if (number === undefined) {
    if (parser.spellings.placeholder(token) !== undefined) return parseCounter(parser);
    number = readNumber(parser.spellings.text(token).replaceAll("'", ""), parser.settings);
    parser.numbers.set(token, number);
  }
  const { value, typeName, fault } = number;
  if (fault !== undefined) reportFault(parser, number);
  parser.advance();
  if (value === undefined) return { kind: Syntax.Missing, position };
  const literal: IntegerLiteral | FloatLiteral =
    typeof value === "bigint"
      ? { kind: Syntax.Integer, position, value, typeName, isCharacter: false }
      : { kind: Syntax.Float, position, value, typeName };
  return number.isImaginary ? { kind: Syntax.Imaginary, position, value: literal } : literal;
}

/** A bare `__COUNTER__`. Its value is looked up when it is wanted, so that the tree serves every unit. */
function parseCounter(parser: Parser): Expression {
  const { token, position, spellings } = parser;
  parser.advance();
  return {
    kind: Syntax.Integer,
    position,
    get value(): bigint {
      return BigInt(spellings.text(token));
    },
    typeName: "int",
    isCharacter: false,
  };
}

function reportFault(parser: Parser, { fault, typeName }: ParsedNumber): void {
  const text = parser.show();
  if (fault === "big") {
    parser.report(say.bigNumber, parser.position, text, typeName);
    return;
  }
  const kinds = {
    invalid: say.invalidNumber,
    huge: say.hugeNumber,
    bigDecimal: say.bigDecimal,
    ambiguous: say.ambiguousDecimal,
  };
  parser.report(kinds[fault ?? "invalid"], parser.position, text);
}

function readNumber(text: string, settings: ParseSettings): ParsedNumber {
  const real = text.replace(IMAGINARY, "");
  return real === text ? readReal(text, settings) : { ...readReal(real, settings), isImaginary: true };
}

function readReal(text: string, settings: ParseSettings): ParsedNumber {
  const integer = INTEGER.exec(text);
  if (integer !== null) return readInteger(integer[1], (integer[2] ?? "").toLowerCase(), settings);
  const isHex = /^0x/i.test(text);
  const [, whole, fraction, power = "0", suffix = ""] = (isHex ? HEX_FLOAT : DECIMAL_FLOAT).exec(text) ?? [];
  const typeName = FLOAT_SUFFIXES.get(suffix.toLowerCase());
  if (whole === undefined || whole + fraction === "" || typeName === undefined) return INVALID;
  const bound = LARGEST_EXPONENT + 4 * text.length;
  const exponent = Math.max(Math.min(Number(power), bound), -bound) - fraction.length * (isHex ? 4 : 1);
  const value = scaledReal(BigInt((isHex ? "0x" : "") + whole + fraction), isHex ? 2 : 10, exponent);
  return { value, typeName, fault: undefined };
}

function readInteger(digits: string, suffix: string, { intBits, longBits }: ParseSettings): ParsedNumber {
  const isDecimal = digits[0] !== "0";
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const wantsUnsigned = suffix.includes("u");
  const width = value.toString(2).length;
  if (suffix.includes("wb")) {
    return {
      value,
      typeName: wantsUnsigned ? `unsigned _BitInt(${width})` : `_BitInt(${width + 1})`,
      fault: undefined,
    };
  }
  if (width > 64) return { value: undefined, typeName: "", fault: "huge" };

  const sizes = [intBits, longBits, 64];
  const written = suffix.includes("ll") ? 2 : suffix.includes("l") ? 1 : 0;
  const mayBeUnsigned = wantsUnsigned || !isDecimal;
  let size = written;
  while (size < 2 && width > sizes[size] - (mayBeUnsigned ? 0 : 1)) size++;
  const isUnsigned = wantsUnsigned || width === sizes[size];
  const typeName = (isUnsigned ? "unsigned " : "") + SIZE_NAMES[size];

  if (isUnsigned && !mayBeUnsigned) return { value, typeName, fault: "bigDecimal" };
  if (size === written) return { value, typeName, fault: undefined };
  return { value, typeName, fault: !mayBeUnsigned && size === 2 && width === longBits ? "ambiguous" : "big" };
}
