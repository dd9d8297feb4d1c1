/** The bits around a `Token` while the lexer and the preprocessor hold it. Together they are a "marked token". */
export const enum Mark {
  Token = 0x01ffffff,
  /** See `Provenance`. */
  Provenance = 0x0e000000,
  /** White space comes before it. */
  Space = 0x10000000,
  /** It is the first of its line. */
  Line = 0x20000000,
  Spacing = Space | Line,
  /** It was met inside the macro that it names, and never expands. */
  Painted = 0x40000000,
}

/** Tokens with fixed numbers that follow the punctuators: first those that no source spells, then known words. */
export const enum Word {
  /** The `#` of a directive; see `DirectiveField`. */
  Directive = 49,
  EndOfLine,
  /** A likely border between two top-level declarations. */
  Cut,
  EndOfFile,

  If,
  Ifdef,
  Ifndef,
  Elif,
  Elifdef,
  Elifndef,
  Else,
  Endif,
  Include,
  IncludeNext,
  Define,
  Undef,
  Defined,
  VariadicArguments,
  VariadicOptional,
}

/** The spellings of the words from `Word.If` on. */
export const KNOWN_WORDS: readonly string[] =
  "if ifdef ifndef elif elifdef elifndef else endif include include_next define undef defined __VA_ARGS__ __VA_OPT__".split(
    " ",
  );

/** What follows a `Word.Directive` in a file's tokens. The line ends with `Word.EndOfLine`. */
export const enum DirectiveField {
  /** The index of the first token after this line. */
  NextLine = 1,
  /** For a conditional: the index of its next `#elif`, `#else` or `#endif`, or a `Misplaced`. */
  NextBranch = 2,
  Name = 3,
  Operand = 4,
}

export const enum Misplaced {
  Unmatched = -1,
  AfterElse = -2,
}
