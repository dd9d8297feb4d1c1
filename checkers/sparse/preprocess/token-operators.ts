import { PUNCTUATOR_BY_TEXT } from "../lex/characters.ts";
import { Mark } from "../lex/marks.ts";
import { NO_TOKEN, type Placeholder, type Spellings } from "../lex/spellings.ts";
import { type Token, TokenKind } from "../lex/token.ts";
import { type Counter, CounterToken } from "./counter.ts";

const IDENTIFIER = /^[A-Za-z_$\x80-\xff][\w$\x80-\xff]*$/;
const NUMBER = /^\.?\d[\w$\x80-\xff.'+-]*$/;
const MISPLACED_SIGN = /[^eEpP][+-]|'(?![\da-fA-F])/;
const ENCODING_PREFIX = /^(?:[LuU]|u8)$/;
/** Digits after this could change what the escape means. */
const OPEN_ESCAPE = /^\\\w*$/;
/** Stands for the number in a placeholder. No token can hold it. */
const GAP = "\n";

/** The operators that make new tokens: `#` and `##`. */
export class TokenOperators {
  /** The length of all that has been made since it was last reset. */
  bytesMade = 0;

  constructor(
    private readonly spellings: Spellings,
    private readonly counter: Counter,
  ) {}

  /** Gives `NO_TOKEN` if the two do not spell one token. */
  paste(left: Token, right: Token): Token {
    const spellings = this.spellings;
    const counted = this.pasteOntoCounter(left, right);
    if (counted !== NO_TOKEN) return counted;
    const leftText = spellings.text(left);
    const rightText = spellings.text(right);
    const text = leftText + rightText;
    this.bytesMade += text.length;
    const rightKind = spellings.kind(right);
    if (rightKind === TokenKind.String || rightKind === TokenKind.Character) {
      const isPrefixed = ENCODING_PREFIX.test(leftText) && (rightText[0] === '"' || rightText[0] === "'");
      return isPrefixed ? spellings.intern(text, rightKind) : NO_TOKEN;
    }
    const kind = wordKind(text);
    return kind === undefined ? (PUNCTUATOR_BY_TEXT.get(text) ?? NO_TOKEN) : spellings.intern(text, kind);
  }

  /** Gives a placeholder if just one of the two is one and they make a word, and else `NO_TOKEN`. */
  private pasteOntoCounter(left: Token, right: Token): Token {
    const spellings = this.spellings;
    const first = spellings.placeholder(left);
    const second = spellings.placeholder(right);
    const origin = first ?? second;
    if (!(origin instanceof CounterToken) || (first !== undefined && second !== undefined)) return NO_TOKEN;
    const before = origin === first ? origin.before : spellings.text(left) + origin.before;
    const after = origin === first ? origin.after + spellings.text(right) : origin.after;
    const kind = wordKind(`${before}0${after}`);
    if (kind === undefined) return NO_TOKEN;
    this.bytesMade += before.length + after.length;
    return this.counter.extend(origin, kind, before, after);
  }

  /** The text of marked tokens, with one blank wherever there was white space, and a `GAP` for the number in `gapped`. */
  show(tokens: ArrayLike<number>, start: number, end: number, escaped = false, gapped?: Placeholder): string {
    let text = "";
    for (let index = start; index < end && this.bytesMade + text.length < 2 ** 27; index++) {
      const token = tokens[index] & Mark.Token;
      const kind = this.spellings.kind(token);
      const spelling = token === gapped?.token ? gapped.before + GAP + gapped.after : this.spellings.text(token);
      if (index > start && (tokens[index] & Mark.Space) !== 0) text += " ";
      const isLiteral = kind === TokenKind.String || kind === TokenKind.Character;
      text += escaped && isLiteral ? spelling.replace(/["\\]/g, "\\$&") : spelling;
    }
    return text;
  }

  stringify(tokens: ArrayLike<number>, start: number, end: number): Token {
    const counted = this.stringifyCounter(tokens, start, end);
    if (counted !== NO_TOKEN) return counted;
    const text = this.show(tokens, start, end, true);
    this.bytesMade += text.length;
    return this.spellings.intern(`"${text}"`, TokenKind.String);
  }

  /** Gives a placeholder if just one of the tokens is one, and else `NO_TOKEN`. */
  private stringifyCounter(tokens: ArrayLike<number>, start: number, end: number): Token {
    let origin: Placeholder | undefined;
    for (let index = start; index < end && this.counter.isInUse; index++) {
      const placeholder = this.spellings.placeholder(tokens[index] & Mark.Token);
      if (placeholder !== undefined && origin !== undefined) return NO_TOKEN;
      origin ??= placeholder;
    }
    if (!(origin instanceof CounterToken)) return NO_TOKEN;
    const [before, after] = `"${this.show(tokens, start, end, true, origin)}"`.split(GAP);
    if (after === undefined || OPEN_ESCAPE.test(before.slice(before.lastIndexOf("\\")))) return NO_TOKEN;
    this.bytesMade += before.length + after.length;
    return this.counter.extend(origin, TokenKind.String, before, after);
  }
}

function wordKind(text: string): TokenKind | undefined {
  if (IDENTIFIER.test(text)) return TokenKind.Identifier;
  return NUMBER.test(text) && !MISPLACED_SIGN.test(text) ? TokenKind.Number : undefined;
}
