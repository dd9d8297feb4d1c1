/** Decodes string literals and character constants. */

import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { SIMPLE_ESCAPES } from "../language/escapes.ts";
import { Punctuator, type SpellingTable, type TextAroundNumber, type Token, TokenKind } from "../lex/token.ts";
import type { Parser } from "./parser.ts";
import { type Expression, type StringLiteral, Syntax } from "./syntax.ts";

/** Not a limit of ours: sparse warns of longer strings, and cuts them short. */
const PORTABLE_STRING_BYTES = 8191;

const ELEMENT_TYPES: Readonly<Record<string, string>> = { L: "wchar_t", u: "unsigned short", U: "unsigned int" };
const ESCAPE =
  /\\(?:[oxu]\{[0-9a-fA-F]+\}|([0-7]{1,3})|x([0-9a-fA-F]*)|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.|$))|[^\\]+/gs;
/** Assembler text and messages seldom have any other than these two. */
const RARE_ESCAPE = /\\(?![nt])/;

/** Of a value of `__COUNTER__`. */
const MOST_DIGITS = 10;

/** Where the number of a placeholder belongs in a string's value. */
interface Gap {
  readonly offset: number;
  readonly token: Token;
  readonly around: TextAroundNumber;
}

function prefixOf(text: string): string {
  return text.slice(0, text.search(/["']/));
}

function bodyOf(text: string, prefix: string): string {
  const isClosed = text.length > prefix.length + 1 && text.at(-1) === text[prefix.length];
  return text.slice(prefix.length + 1, isClosed ? -1 : undefined);
}

/** The values of the elements that `body` spells. With a parser, its faults are reported at the current token. */
function decode(parser: Parser | undefined, body: string, isWide: boolean): number[] {
  const values: number[] = [];
  const addText = (text: string): void => {
    for (const character of text) values.push(character.codePointAt(0) as number);
  };
  const addCharacter = (code: number): void => {
    const character = String.fromCodePoint(Math.min(code, 0x10ffff));
    addText(isWide ? character : Buffer.from(character).toString("latin1"));
  };
  for (const [whole, octal, hex, short, long, letter] of body.matchAll(ESCAPE)) {
    const [, base, digits] = /^\\([oxu])\{([\da-f]+)\}$/i.exec(whole) ?? [];
    if (digits !== undefined) {
      const value = Number.parseInt(digits, base === "o" ? 8 : 16) || 0;
      if (base === "u") addCharacter(value);
      else values.push(isWide ? value >>> 0 : value & 0xff);
      continue;
    }
    if (octal !== undefined || hex !== undefined) {
      const value = octal !== undefined ? Number.parseInt(octal, 8) : Number(BigInt(`0x0${hex}`) & 0xffffffffn);
      if (value > 0xff && !isWide) parser?.report(say.escapeOutOfRange, parser.position, octal ? "octal" : "hex");
      values.push(isWide ? value : value & 0xff);
    } else if (short !== undefined || long !== undefined) {
      addCharacter(Number.parseInt(short ?? long, 16));
    } else if (letter === undefined) {
      addText(isWide ? Buffer.from(whole, "latin1").toString() : whole);
    } else if (letter !== "") {
      const isKnown = letter in SIMPLE_ESCAPES || "\\'\"?".includes(letter);
      if (!isKnown) parser?.report(say.unknownEscape, parser.position, letter);
      values.push(SIMPLE_ESCAPES[letter] ?? letter.charCodeAt(0));
    }
  }
  return values;
}

export function atString(parser: Parser): boolean {
  return parser.spellings.kind(parser.token) === TokenKind.String;
}

/** The characters that a part of the current token spells. */
function charactersOf(parser: Parser, body: string, typeName: string): string {
  if (typeName === "char" && !body.includes("\\")) return body;
  if (typeName === "char" && !RARE_ESCAPE.test(body)) return body.replaceAll("\\n", "\n").replaceAll("\\t", "\t");
  return textOf(decode(parser, body, typeName !== "char"));
}

function textOf(elements: readonly number[]): string {
  return elements.map((element) => String.fromCharCode(element)).join("");
}

/** A prefix on any of the tokens makes them all wide. */
function widened(literal: StringLiteral, tokens: Int32Array, spellings: SpellingTable): StringLiteral {
  const elements = Array.from(tokens, (token) => spellings.text(token))
    .flatMap((text) => decode(undefined, bodyOf(text, prefixOf(text)), true))
    .flatMap((element) => {
      const needsPair = literal.typeName === "unsigned short" && element > 0xffff && element <= 0x10ffff;
      return needsPair ? [0, 1].map((half) => String.fromCodePoint(element).charCodeAt(half)) : element;
    });
  return { ...literal, value: textOf(elements), elements };
}

/** string-literal+ */
export function parseString(parser: Parser): StringLiteral {
  const { position, spellings, index: start } = parser;
  const gaps: Gap[] = [];
  let typeName = "char";
  let value = "";
  for (; atString(parser); parser.advance()) {
    const { token } = parser;
    const around = spellings.placeholder(token);
    if (around !== undefined) {
      value += charactersOf(parser, around.before.slice(1), typeName);
      gaps.push({ offset: value.length, token, around });
      value += charactersOf(parser, around.after.slice(0, -1), typeName);
      continue;
    }
    const text = spellings.text(token);
    const prefix = text[0] === '"' ? "" : prefixOf(text);
    typeName = ELEMENT_TYPES[prefix] ?? typeName;
    value += charactersOf(parser, bodyOf(text, prefix), typeName);
  }
  const plain: StringLiteral = { kind: Syntax.String, position, value, typeName, parenthesized: false };
  let literal = gaps.length === 0 ? plain : withCounters(plain, gaps, spellings);
  if (typeName !== "char") literal = widened(plain, parser.tokens.subarray(start, parser.index), spellings);
  const mayBeLong = value.length + gaps.length * MOST_DIGITS > PORTABLE_STRING_BYTES;
  if (mayBeLong && literal.value.length > PORTABLE_STRING_BYTES)
    parser.report(say.longString, parser.position, literal.value.length, PORTABLE_STRING_BYTES);
  return literal;
}

/** The gaps are filled when the value is wanted, so that the tree serves every unit. */
function withCounters(literal: StringLiteral, gaps: readonly Gap[], spellings: SpellingTable): StringLiteral {
  return {
    ...literal,
    get value(): string {
      return gaps.reduceRight((value, { offset, token, around }) => {
        const digits = spellings.text(token).slice(around.before.length, -around.after.length);
        return value.slice(0, offset) + digits + value.slice(offset);
      }, literal.value);
    },
  };
}

/** The text of a string literal that the grammar demands. */
export function expectString(parser: Parser, purpose: string): string {
  if (atString(parser)) return parseString(parser).value;
  parser.complain(`string literal expected for ${purpose}`);
  if (parser.token >= Punctuator.Count) parser.advance();
  return "";
}

export function parseCharacter(parser: Parser): Expression {
  const position = parser.position;
  const text = parser.spellings.text(parser.token);
  const prefix = prefixOf(text);
  const typeName = prefix === "u8" ? "unsigned char" : (ELEMENT_TYPES[prefix] ?? "int");
  const values = decode(parser, bodyOf(text, prefix), prefix in ELEMENT_TYPES);
  if (values.length === 0) parser.report(say.emptyCharacter, position);
  if (values.length > 1) parser.report(say.multiCharacter, position);
  parser.advance();
  const value = prefix === "" ? values.reduce((sum, byte) => (sum << 8) | byte, 0) >>> 0 : (values[0] ?? 0);
  return {
    kind: Syntax.Integer,
    position,
    value: BigInt(value),
    typeName,
    isCharacter: prefix === "" && values.length === 1,
  };
}
