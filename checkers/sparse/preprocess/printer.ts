import { BYTE_CLASSES, ByteClass, PUNCTUATOR_BY_TEXT } from "../lex/characters.ts";
import { Mark } from "../lex/marks.ts";
import { withoutProvenance } from "../lex/provenance.ts";
import type { SourceText } from "../lex/source-text.ts";
import type { Spellings } from "../lex/spellings.ts";
import { TokenKind } from "../lex/token.ts";
import type { TokenArray } from "./token-stacks.ts";

/** What starts a line, by the column of its first token. */
const LINE_STARTS = ["\n", "\n", "\n\t", "\n\t\t", "\n\t\t\t"];
const PRAGMA = "#pragma";

/** Lays tokens out as `sparse -E` does, but keeps apart those that would read as one. */
export class TextPrinter {
  private pieces: string[] = [];
  private previous = "";
  private previousKind = TokenKind.Punctuator;

  constructor(
    private readonly spellings: Spellings,
    private readonly tabStop: number,
  ) {}

  add(tokens: TokenArray, positions: Int32Array, count: number, source: SourceText): void {
    const parts: string[] = [];
    for (let index = 0; index < count; index++) {
      const marked = tokens[index];
      const text = this.spellings.text(marked & Mark.Token);
      if (this.previous !== "") {
        if (text.startsWith(PRAGMA)) parts.push("\n");
        else if (marked & Mark.Line)
          parts.push(LINE_STARTS[Math.min(source.column(withoutProvenance(positions[index]), this.tabStop), 4)]);
        else if (this.previous.startsWith(PRAGMA)) parts.push("\n");
        else if (marked & Mark.Space || this.wouldJoin(text)) parts.push(" ");
      }
      parts.push(text);
      this.previous = text;
      this.previousKind = this.spellings.kind(marked & Mark.Token);
    }
    this.pieces.push(parts.join(""));
  }

  /** All that has been added since the last call, as whole lines. */
  take(): string {
    const text = `${this.pieces.join("")}\n`;
    this.pieces = [];
    this.previous = "";
    return text;
  }

  private wouldJoin(text: string): boolean {
    const { previous, previousKind } = this;
    const next = BYTE_CLASSES[text.charCodeAt(0)];
    if (previousKind === TokenKind.Identifier) return next <= ByteClass.Digit;
    if (previousKind === TokenKind.Number)
      return next <= ByteClass.Digit || /^.\.|^[eEpP][+-]/.test(previous.at(-1) + text);
    if (previousKind !== TokenKind.Punctuator || next === ByteClass.Single) return false;
    const joined = previous + text[0];
    return PUNCTUATOR_BY_TEXT.has(joined) || /^(?:\/[/*]|\.\d)$/.test(joined);
  }
}

/** The text of the token that stands for a whole pragma in printed output. */
export function pragmaLine(words: string): string {
  return words === "" ? PRAGMA : `${PRAGMA} ${words}`;
}
