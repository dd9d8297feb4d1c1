/** Gives a preprocessing number its value and type. */
import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import type { Parser } from "./parser.ts";
import { type Expression, Syntax } from "./syntax.ts";

export interface ParsedNumber {
  /** Absent for what is not a number. */
  readonly value: bigint | number | undefined;
  readonly typeName: string;
  readonly fault: "invalid" | "huge" | "big" | "bigDecimal" | "ambiguous" | undefined;
}

const INTEGER = /^(0x[0-9a-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u(?:ll?|wb)?|(?:ll?|wb)u?)?$/i;
const DECIMAL_FLOAT = /^((?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+)([a-z]\w*)?$/i;
const HEX_FLOAT = /^0x([0-9a-f]*)\.?([0-9a-f]*)p([+-]?\d+)([a-z]\w*)?$/i;
const FLOAT_SUFFIXES = new Map(
  Object.entries({
    "": "double",
    d: "double",
    f: "float",
    l: "long double",
    w: "long double",
    q: "_Float128",
    f16: "_Float16",
    f32: "float",
    f32x: "double",
    f64: "double",
    f64x: "long double",
    f128: "_Float128",
  }),
);
const SIZE_NAMES = ["int", "long", "long long"];
const INVALID: ParsedNumber = { value: undefined, typeName: "", fault: "invalid" };

export function parseNumber(parser: Parser): Expression {
  const { token, position } = parser;
  let number = parser.numbers.get(token);
  if (number === undefined) {
    if (parser.spellings.placeholder(token) !== undefined) return parseCounter(parser);
    number = readNumber(parser.spellings.text(token).replaceAll("'", ""), parser.settings.longBits);
    parser.numbers.set(token, number);
  }
  const { value, typeName, fault } = number;
  if (fault !== undefined) reportFault(parser, number);
  parser.advance();
  if (value === undefined) return { kind: Syntax.Missing, position };
  if (typeof value === "number") return { kind: Syntax.Float, position, value, typeName };
  return { kind: Syntax.Integer, position, value, typeName, isCharacter: false };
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

function readNumber(text: string, longBits: number): ParsedNumber {
  const integer = INTEGER.exec(text);
  if (integer !== null) return readInteger(integer[1], (integer[2] ?? "").toLowerCase(), longBits);
  const decimal = DECIMAL_FLOAT.exec(text);
  if (decimal !== null) return float(Number(decimal[1]), decimal[2]);
  const hex = HEX_FLOAT.exec(text);
  if (hex === null || hex[1] + hex[2] === "") return INVALID;
  return float(Number(BigInt(`0x${hex[1]}${hex[2]}`)) * 2 ** (Number(hex[3]) - 4 * hex[2].length), hex[4]);
}

function float(value: number, suffix = ""): ParsedNumber {
  const typeName = FLOAT_SUFFIXES.get(suffix.toLowerCase());
  if (typeName === undefined) return INVALID;
  return { value: typeName === "float" ? Math.fround(value) : value, typeName, fault: undefined };
}

function readInteger(digits: string, suffix: string, longBits: number): ParsedNumber {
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

  const sizes = [32, longBits, 64];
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
