/**
 * Turns a whole file into tokens, once, whatever macros are defined. Directives stay among the tokens, with links to
 * the next line and the next branch, so that the preprocessor skips dead text in one step.
 *
 * The lexer also leaves a `Word.Cut` every few hundred tokens, after what looks like the end of a top-level
 * declaration. The preprocessor records and replays a header from cut to cut. A wrong guess costs time, never
 * correctness.
 */
import { type Diagnostic, type DiagnosticKind, DiagnosticList } from "../diagnostics/diagnostic.ts";
import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { Limit, PastLimit } from "../language/limits.ts";
import { BYTE_CLASSES, Byte, ByteClass, bracketStep, PUNCTUATOR_AT_STATE, PUNCTUATOR_STEPS } from "./characters.ts";
import { type ConditionalStructure, linkConditionals } from "./conditionals.ts";
import { DirectiveField, Mark, Word } from "./marks.ts";
import type { SourceText } from "./source-text.ts";
import { grown, hashStep, type Spellings } from "./spellings.ts";
import { SplicedText } from "./splices.ts";
import { Punctuator, type Token, TokenKind } from "./token.ts";

/** A whole file as tokens. It depends on nothing but the file's bytes. */
export interface LexedFile extends ConditionalStructure {
  /** Marked tokens, with directives laid out as `DirectiveField` says; the last is `Word.EndOfFile`. */
  readonly tokens: Int32Array;
  readonly positions: Int32Array;
  readonly diagnostics: readonly Diagnostic[];
}

const enum Tuning {
  /** Shorter stretches mean less to redo when a macro differs, and more to compare when none does. */
  TokensBetweenCuts = 256,
  /** A `#define` is far cheaper to redo than text, so this many of its tokens count as one. */
  DefinitionTokens = 8,
  /** Spare room in the arrays: more than one turn of `lexLine` can add. */
  Slack = 16,
}

const NO_DIRECTIVE = -1;

export class Lexer {
  private readonly text = new SplicedText();
  private tokens: Int32Array = new Int32Array(1 << 10);
  private offsets: Int32Array = new Int32Array(1 << 10);
  private count = 0;
  private offset = 0;
  /** Bracket depth outside directives; a guess, since dead branches count too. */
  private depth = 0;
  private tokensSinceCut = 0;
  private conditionals: number[] = [];
  /** Their positions are offsets in the spliced text until the file is finished. */
  private diagnostics = new DiagnosticList();

  constructor(private readonly spellings: Spellings) {}

  get bytesHeld(): number {
    return this.text.bytes.length + this.tokens.byteLength * 2;
  }

  lex(source: SourceText): LexedFile {
    const text = this.text;
    text.load(source.bytes);
    this.count = 0;
    this.offset = 0;
    this.depth = 0;
    this.tokensSinceCut = 0;
    this.conditionals = [];
    this.diagnostics = new DiagnosticList();
    while (this.offset < text.length) this.lexLine();
    this.tokens[this.count] = Word.EndOfFile;
    this.offsets[this.count++] = text.length;

    const both = new Int32Array(this.count * 2);
    const tokens = both.subarray(0, this.count);
    const positions = both.subarray(this.count);
    tokens.set(this.tokens.subarray(0, this.count));
    positions.set(this.offsets.subarray(0, this.count));
    text.restore(positions, source.base);
    const { guard, branchesAfterElse, unterminated } = linkConditionals(tokens, this.conditionals);
    return { tokens, positions, diagnostics: this.finishDiagnostics(source), guard, branchesAfterElse, unterminated };
  }

  private finishDiagnostics(source: SourceText): Diagnostic[] {
    const { bytes, length, endsInSplice } = this.text;
    const items = this.diagnostics.items;
    if (endsInSplice) this.report(messages.finalSplice, length);
    else if (length > 0 && bytes[length - 1] !== Byte.Newline && items.at(-1)?.position !== length) {
      this.report(messages.noFinalNewline, length);
    }
    if (items.length === 0) return items;
    const positions = Int32Array.from(items, (item) => item.position);
    this.text.restore(positions, source.base);
    return items.map((item, index) => ({ ...item, position: positions[index], owner: positions[index] }));
  }

  /** Reads one logical line and its line feed. */
  private lexLine(): void {
    const bytes = this.text.bytes;
    const classes = BYTE_CLASSES;
    const spellings = this.spellings;
    const first = this.count;
    let { tokens, offsets, count, offset } = this;
    let spacing: number = Mark.Spacing;
    let directive = NO_DIRECTIVE;
    for (;;) {
      const start = offset;
      let byte = bytes[offset++];
      const byteClass = classes[byte];
      let token: Token;
      if (byteClass === ByteClass.Blank) {
        spacing |= Mark.Space;
        continue;
      }
      if (byteClass === ByteClass.Letter) {
        let hash = byte;
        for (byte = bytes[offset]; classes[byte] <= ByteClass.Digit; byte = bytes[++offset])
          hash = hashStep(hash, byte);
        if (classes[byte] === ByteClass.Quote && isEncodingPrefix(bytes, start, offset)) {
          token = this.literal(start, offset);
          offset = this.offset;
        } else {
          token = spellings.internBytes(bytes, start, offset, hash, TokenKind.Identifier);
        }
      } else if (byteClass === ByteClass.Single) {
        token = PUNCTUATOR_AT_STATE[PUNCTUATOR_STEPS[byte]];
      } else if (byteClass === ByteClass.Newline) {
        break;
      } else if (byte === Byte.Slash && (bytes[offset] === Byte.Star || bytes[offset] === Byte.Slash)) {
        offset = this.skipComment(offset);
        spacing |= Mark.Space;
        continue;
      } else {
        const isHeaderName =
          byte === Byte.Less && directive !== NO_DIRECTIVE && isIncludeOperand(tokens, directive, count);
        token = isHeaderName ? this.headerName(start) : this.otherToken(start, byteClass);
        offset = this.offset;
      }
      if (count + Tuning.Slack > tokens.length) {
        this.grow(count);
        ({ tokens, offsets } = this);
      }
      if (token === Punctuator.Hash && count === first) {
        directive = count;
        for (; count < directive + DirectiveField.Name; count++) {
          tokens[count] = 0;
          offsets[count] = start;
        }
      } else {
        tokens[count] = token | spacing;
        offsets[count++] = start;
      }
      spacing = 0;
    }
    this.count = count;
    this.offset = offset;
    if (directive !== NO_DIRECTIVE) this.endDirective(directive);
    else if (count > first) this.endTextLine(first);
  }

  private grow(count: number): void {
    if (count >= Limit.TokensPerUnit) throw new PastLimit("too many tokens", Limit.TokensPerUnit);
    const length = Math.min(count * 4, Limit.TokensPerUnit + Tuning.Slack);
    this.tokens = grown(this.tokens, length);
    this.offsets = grown(this.offsets, length);
  }

  private endDirective(directive: number): void {
    const tokens = this.tokens;
    this.append(Word.EndOfLine);
    tokens[directive] = Word.Directive;
    tokens[directive + DirectiveField.NextLine] = this.count;
    const name = tokens[directive + DirectiveField.Name] & Mark.Token;
    if (name >= Word.If && name <= Word.Endif) this.conditionals.push(directive);
    if (name !== Word.Define) return;
    this.tokensSinceCut += Math.ceil((this.count - directive) / Tuning.DefinitionTokens);
    if (this.depth === 0) this.cutIfDue();
  }

  private endTextLine(first: number): void {
    const { tokens, count } = this;
    let depth = this.depth;
    // A brace in the first column ends a definition, whatever the branches of an #if have done to the count.
    if ((tokens[first] & Mark.Token) === Punctuator.RightBrace) {
      const start = this.offsets[first];
      if (start > 0 && this.text.bytes[start - 1] === Byte.Newline) depth = 1;
    }
    for (let index = first; index < count; index++) depth += bracketStep(tokens[index] & Mark.Token);
    this.depth = depth;
    this.tokensSinceCut += count - first;
    const last = tokens[count - 1] & Mark.Token;
    if (depth === 0 && (last === Punctuator.Semicolon || last === Punctuator.RightBrace)) this.cutIfDue();
  }

  private cutIfDue(): void {
    if (this.tokensSinceCut < Tuning.TokensBetweenCuts) return;
    this.tokensSinceCut = 0;
    this.append(Word.Cut);
  }

  private append(marker: Word): void {
    this.tokens[this.count] = marker;
    this.offsets[this.count++] = this.offset - 1;
  }

  /** `offset` is that of the comment's second byte; returns that of the byte after it. */
  private skipComment(offset: number): number {
    const { bytes, length } = this.text;
    let end = offset + 1;
    if (bytes[offset] === Byte.Slash) {
      while (bytes[end] !== Byte.Newline) end++;
      return end;
    }
    for (end++; end < length; end++) {
      if (bytes[end] === Byte.Slash && bytes[end - 1] === Byte.Star) return end + 1;
    }
    this.report(messages.unterminatedComment, length);
    return length;
  }

  // Each of the following returns the token at `start` and leaves `this.offset` after it.

  private otherToken(start: number, byteClass: ByteClass): Token {
    const bytes = this.text.bytes;
    if (byteClass === ByteClass.Quote) return this.literal(start, start);
    if (byteClass === ByteClass.Stray) return this.internRange(start, start + 1, TokenKind.Stray);
    const isFraction = bytes[start] === Byte.Dot && BYTE_CLASSES[bytes[start + 1]] === ByteClass.Digit;
    if (byteClass === ByteClass.Digit || isFraction) return this.number(start);
    let token = 0;
    let offset = start;
    for (
      let state = PUNCTUATOR_STEPS[bytes[offset++]];
      state !== 0;
      state = PUNCTUATOR_STEPS[state * 256 + bytes[offset++]]
    ) {
      if (PUNCTUATOR_AT_STATE[state] === 0) continue;
      token = PUNCTUATOR_AT_STATE[state];
      this.offset = offset;
    }
    return token;
  }

  private number(start: number): Token {
    const bytes = this.text.bytes;
    let end = start + 1;
    for (; ; end++) {
      const byte = bytes[end];
      if (BYTE_CLASSES[byte] <= ByteClass.Digit || byte === Byte.Dot) continue;
      if ((byte === Byte.Plus || byte === Byte.Minus) && isExponentLetter(bytes[end - 1])) continue;
      if (byte !== Byte.Apostrophe || !isHexDigit(bytes[end + 1])) break;
    }
    return this.internRange(start, end, TokenKind.Number);
  }

  private literal(start: number, quoteOffset: number): Token {
    const { bytes, length } = this.text;
    const quote = bytes[quoteOffset];
    const kind = quote === Byte.Quote ? TokenKind.String : TokenKind.Character;
    let end = quoteOffset + 1;
    for (; bytes[end] !== quote && bytes[end] !== Byte.Newline; end++) {
      if (bytes[end] !== Byte.Backslash || bytes[end + 1] === Byte.Newline) continue;
      end++;
      // C2y lets the digits stand in braces.
      const digit = end + (bytes[end + 1] === Byte.LeftBrace ? 2 : 1);
      if (bytes[end] === Byte.LowerX && !isHexDigit(bytes[digit])) this.report(messages.emptyHexEscape, end + 1);
    }
    if (bytes[end] === quote) return this.internRange(start, end + 1, kind);

    const closing = String.fromCharCode(quote);
    if (end === length) this.report(messages.unterminatedAtEnd, end);
    else this.report(messages.unterminatedLiteral, end, closing);
    this.offset = end;
    // Later stages may count on both quotes.
    const body = Buffer.from(bytes.subarray(start, end)).toString("latin1");
    return this.spellings.intern(body.replace(/\\+$/, "") + closing, kind);
  }

  /** `<name>` is one token, since it may hold quotes and comment marks. */
  private headerName(start: number): Token {
    const bytes = this.text.bytes;
    let end = start + 1;
    while (bytes[end] !== Byte.Greater && bytes[end] !== Byte.Newline) end++;
    if (bytes[end] === Byte.Newline) return this.otherToken(start, ByteClass.Operator);
    return this.internRange(start, end + 1, TokenKind.Stray);
  }

  private internRange(start: number, end: number, kind: TokenKind): Token {
    const bytes = this.text.bytes;
    let hash = 0;
    for (let index = start; index < end; index++) hash = hashStep(hash, bytes[index]);
    this.offset = end;
    return this.spellings.internBytes(bytes, start, end, hash, kind);
  }

  private report<Values extends unknown[]>(kind: DiagnosticKind<Values>, offset: number, ...values: Values): void {
    this.diagnostics.report(kind, offset, ...values);
  }
}

function isIncludeOperand(tokens: Int32Array, directive: number, index: number): boolean {
  const name = tokens[directive + DirectiveField.Name] & Mark.Token;
  return index === directive + DirectiveField.Operand && (name === Word.Include || name === Word.IncludeNext);
}

/** `L`, `u`, `U` or `u8`. */
function isEncodingPrefix(bytes: Uint8Array, start: number, end: number): boolean {
  const first = bytes[start];
  if (end - start === 1) return first === 76 || first === 85 || first === 117;
  return end - start === 2 && first === 117 && bytes[start + 1] === 56;
}

/** `e` or `p` in either case. */
function isExponentLetter(byte: number): boolean {
  return (byte | 32) === 101 || (byte | 32) === 112;
}

function isHexDigit(byte: number): boolean {
  return (byte >= 48 && byte <= 57) || ((byte | 32) >= 97 && (byte | 32) <= 102);
}
