import { PUNCTUATOR_BY_TEXT } from "../lex/characters.ts";
import { Mark } from "../lex/marks.ts";
import { NO_TOKEN, type Spellings } from "../lex/spellings.ts";
import { type Token, TokenKind } from "../lex/token.ts";
import type { Counter } from "./counter.ts";

const IDENTIFIER = /^[A-Za-z_$\x80-\xff][\w$\x80-\xff]*$/;
const NUMBER = /^\.?\d[\w$\x80-\xff.'+-]*$/;
const MISPLACED_SIGN = /[^eEpP][+-]|'(?![\da-fA-F])/;
const ENCODING_PREFIX = /^(?:[LuU]|u8)$/;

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
    const { spellings, counter } = this;
    const leftPlaceholder = counter.placeholder(left);
    const rightPlaceholder = counter.placeholder(right);
    if (leftPlaceholder !== undefined && rightPlaceholder === undefined) {
      return this.pasteAround(left, leftPlaceholder.before, leftPlaceholder.after + spellings.text(right));
    }
    if (rightPlaceholder !== undefined && leftPlaceholder === undefined) {
      return this.pasteAround(right, spellings.text(left) + rightPlaceholder.before, rightPlaceholder.after);
    }
    const leftText = counter.reveal(left);
    const rightText = counter.reveal(right);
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

  private pasteAround(token: Token, before: string, after: string): Token {
    const placeholder = this.counter.placeholder(token);
    const kind = wordKind(`${before}0${after}`);
    this.bytesMade += before.length + after.length;
    return kind === undefined || placeholder === undefined
      ? NO_TOKEN
      : this.counter.extend(placeholder, kind, before, after);
  }

  /** The text of marked tokens, with one blank wherever there was white space. */
  show(tokens: ArrayLike<number>, start: number, end: number, escaped = false): string {
    let text = "";
    for (let index = start; index < end && this.bytesMade + text.length < 2 ** 27; index++) {
      const token = tokens[index] & Mark.Token;
      const kind = this.spellings.kind(token);
      const spelling = this.counter.reveal(token);
      if (index > start && (tokens[index] & Mark.Space) !== 0) text += " ";
      const isLiteral = kind === TokenKind.String || kind === TokenKind.Character;
      text += escaped && isLiteral ? spelling.replace(/["\\]/g, "\\$&") : spelling;
    }
    return text;
  }

  stringify(tokens: ArrayLike<number>, start: number, end: number): Token {
    const text = this.show(tokens, start, end, true);
    this.bytesMade += text.length;
    return this.spellings.intern(`"${text}"`, TokenKind.String);
  }
}

function wordKind(text: string): TokenKind | undefined {
  if (IDENTIFIER.test(text)) return TokenKind.Identifier;
  return NUMBER.test(text) && !MISPLACED_SIGN.test(text) ? TokenKind.Number : undefined;
}
