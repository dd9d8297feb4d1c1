/** C text as it is written, with no preprocessing: enough to place a fix, and to tell whether one changes code. */

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface TextToken extends Span {
  readonly text: string;
}

const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|\/\/(?:\\\r?\n|[^\r\n])*/;
const LITERAL = /(?:u8|[uUL])?(?:"(?:\\\r?\n|\\.|[^"\\\r\n])*"|'(?:\\\r?\n|\\.|[^'\\\r\n])*')/;
const NUMBER = /\.?\d(?:[eEpP][-+]|'\w|[\w.])*/;
const NAME = /[\w$\u0080-\uffff]+/;
const PUNCTUATOR = /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^=!<>]=|\S/;
const SPLICE_OR_LINE_END = /\\[ \t]*(?:\r\n?|\n)|\r\n?|\n/;
const ANY = [COMMENT, SPLICE_OR_LINE_END, LITERAL, NUMBER, NAME, PUNCTUATOR].map(({ source }) => source).join("|");
const FIRST = new RegExp(`^(?:${ANY})`);

export function isComment(token: string): boolean {
  return token.startsWith("/*") || token.startsWith("//");
}

/** The token or comment that a text starts with; empty if it starts with a blank. */
export function firstToken(text: string): string {
  return FIRST.exec(text)?.[0] ?? "";
}

/** The tokens and comments. A directive ends in a token "\n"; other line ends are left out. */
export function tokensAndComments(text: string): TextToken[] {
  const tokens: TextToken[] = [];
  let isInDirective = false;
  for (const { 0: spelling, index: start } of text.matchAll(new RegExp(ANY, "g"))) {
    const end = start + spelling.length;
    if (/^[\r\n]/.test(spelling)) {
      if (isInDirective) tokens.push({ text: "\n", start, end });
      isInDirective = false;
    } else if (!/^\\\s/.test(spelling)) {
      isInDirective ||= spelling === "#";
      tokens.push({ text: spelling, start, end });
    }
  }
  if (isInDirective) tokens.push({ text: "\n", start: text.length, end: text.length });
  return tokens;
}

export function tokensOf(text: string): TextToken[] {
  return tokensAndComments(text).filter((token) => !isComment(token.text));
}

/** Blanks count in two places: after the name of a macro that is being defined, and in the name of a header. */
function spellings(text: string): string[] {
  const tokens = tokensOf(text);
  let directive: string | undefined;
  let position = 0;
  return tokens.map(({ text: spelling, start }, index) => {
    if (spelling === "\n") directive = undefined;
    else if (directive === undefined && spelling === "#") [directive, position] = [tokens[index + 1].text, 0];
    position++;
    const counts = directive === "define" ? position === 4 : directive === "include" && position > 3;
    return counts && spelling !== "\n" && tokens[index - 1].end < start ? ` ${spelling}` : spelling;
  });
}

/** Whether two texts differ only in layout and comments. */
export function isSameCode(first: string, second: string): boolean {
  return spellings(first).join("\0") === spellings(second).join("\0");
}

/**
 * Whether a function's `()` can become `(void)`, as far as its own file shows: nothing gives it arguments, and it is
 * not handed on where another type may be expected. `module_init(name)` and the like are taken to want none.
 */
export function takesNoArguments(name: string, tokens: readonly TextToken[]): boolean {
  return tokens.every(({ text }, index) => {
    if (text !== name) return true;
    const [previous, next, second] = [-1, 1, 2].map((offset) => tokens[index + offset]?.text);
    return next === "(" ? second === ")" || second === "void" : previous === "(" && next === ")";
  });
}
