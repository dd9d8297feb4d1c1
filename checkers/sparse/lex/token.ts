/** A token is the number of its spelling in the session's `Spellings`. Punctuators have fixed numbers. */
export type Token = number;

export const enum Punctuator {
  EndOfInput,
  LeftParen,
  RightParen,
  LeftBracket,
  RightBracket,
  LeftBrace,
  RightBrace,
  Semicolon,
  Comma,
  Colon,
  Question,
  Dot,
  Arrow,
  Ellipsis,
  Increment,
  Decrement,
  Tilde,
  Bang,
  Star,
  Slash,
  Percent,
  Plus,
  Minus,
  ShiftLeft,
  ShiftRight,
  Less,
  Greater,
  LessEqual,
  GreaterEqual,
  Equal,
  NotEqual,
  Ampersand,
  Caret,
  Bar,
  LogicalAnd,
  LogicalOr,
  Assign,
  StarAssign,
  SlashAssign,
  PercentAssign,
  PlusAssign,
  MinusAssign,
  ShiftLeftAssign,
  ShiftRightAssign,
  AmpersandAssign,
  CaretAssign,
  BarAssign,
  Hash,
  HashHash,
  Count,
}

export const enum TokenKind {
  Punctuator,
  Identifier,
  /** A preprocessing number, not yet known to be valid. */
  Number,
  /** With its prefix and quotes. */
  Character,
  /** With its prefix and quotes. */
  String,
  /** A byte that begins no token, such as `@` or a backslash. */
  Stray,
}

/** A token that is spelt `before`, then a decimal number that differs from unit to unit, then `after`. */
export interface TextAroundNumber {
  readonly before: string;
  readonly after: string;
}

/** What the stages after the preprocessor need of the table of spellings. */
export interface SpellingTable {
  kind(token: Token): TokenKind;
  /** One character per byte (Latin-1), escapes untouched. */
  text(token: Token): string;
  identifier(text: string): Token;
  /** Every token is below this. */
  readonly count: number;
  /** For a token that is made with `__COUNTER__`. */
  placeholder(token: Token): TextAroundNumber | undefined;
  /** Grows whenever `text` gives one that holds only in this unit. What is made from it must not be kept for others. */
  readonly placeholderReads: number;
}
