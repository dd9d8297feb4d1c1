import { Punctuator, type Token } from "./token.ts";

export const enum Byte {
  Tab = 9,
  Newline = 10,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Apostrophe = 39,
  LeftParen = 40,
  Star = 42,
  Plus = 43,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Less = 60,
  Greater = 62,
  Backslash = 92,
  LowerX = 120,
  LeftBrace = 123,
}

/** What a byte can begin. Letters and digits come first, so that one comparison finds both. */
export const enum ByteClass {
  Letter,
  Digit,
  Blank,
  Newline,
  /** A punctuator that no other begins with. */
  Single,
  Operator,
  Quote,
  Stray,
}

export const BYTE_CLASSES = new Uint8Array(256).fill(ByteClass.Stray).fill(ByteClass.Letter, 128);

function classify(characters: string, byteClass: ByteClass): void {
  for (const character of characters) BYTE_CLASSES[character.charCodeAt(0)] = byteClass;
}

classify("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$", ByteClass.Letter);
classify("0123456789", ByteClass.Digit);
classify(" \t\v\f", ByteClass.Blank);
classify("\n", ByteClass.Newline);
classify("()[]{};,?~", ByteClass.Single);
classify(":.-+!*/%<>=&^|#", ByteClass.Operator);
classify("\"'", ByteClass.Quote);

/** In the order of `Punctuator`, from `LeftParen` on. */
export const PUNCTUATORS: readonly string[] =
  "( ) [ ] { } ; , : ? . -> ... ++ -- ~ ! * / % + - << >> < > <= >= == != & ^ | && || = *= /= %= += -= <<= >>= &= ^= |= # ##".split(
    " ",
  );

/** Every spelling of a punctuator, digraphs included. */
export const PUNCTUATOR_BY_TEXT: ReadonlyMap<string, Punctuator> = new Map([
  ...PUNCTUATORS.map((text, index): [string, Punctuator] => [text, index + 1]),
  ["<:", Punctuator.LeftBracket],
  [":>", Punctuator.RightBracket],
  ["<%", Punctuator.LeftBrace],
  ["%>", Punctuator.RightBrace],
  ["%:", Punctuator.Hash],
  ["%:%:", Punctuator.HashHash],
]);

/** A trie of the punctuators: `PUNCTUATOR_STEPS[state * 256 + byte]` is the next state, or 0. State 0 starts. */
export const PUNCTUATOR_STEPS = new Uint8Array(64 * 256);
/** The punctuator that has been read in each state, or 0 half way through one. */
export const PUNCTUATOR_AT_STATE = new Uint8Array(64);

let stateCount = 1;
for (const [text, punctuator] of PUNCTUATOR_BY_TEXT) {
  let state = 0;
  for (const character of text) {
    const step = state * 256 + character.charCodeAt(0);
    PUNCTUATOR_STEPS[step] ||= stateCount++;
    state = PUNCTUATOR_STEPS[step];
  }
  PUNCTUATOR_AT_STATE[state] = punctuator;
}

/** 1 for an opening bracket of any kind, -1 for a closing one. */
export function bracketStep(token: Token): number {
  return token <= Punctuator.RightBrace && token !== Punctuator.EndOfInput ? (token & 1) * 2 - 1 : 0;
}
