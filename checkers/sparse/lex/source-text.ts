import { isAscii, isUtf8 } from "node:buffer";
import { Byte } from "./characters.ts";
import type { Position } from "./position.ts";

const LONGEST_WORD = 96;

/** One file's bytes and the range of positions that it takes: `base` up to and including `base + length`. */
export class SourceText {
  private lineStarts: number[] | undefined = undefined;
  private isMultibyte: boolean | undefined = undefined;
  private lastColumn = { offset: -1, column: 0, tabStop: 0 };

  constructor(
    /** A function stands for bytes that are fetched if they are ever needed. */
    private content: Buffer | (() => Buffer),
    readonly base: Position,
    readonly length: number,
  ) {}

  get bytes(): Buffer {
    if (typeof this.content === "function") this.content = this.content();
    return this.content;
  }

  get end(): Position {
    return this.base + this.length;
  }

  contains(position: Position): boolean {
    return position >= this.base && position <= this.end;
  }

  /** As in sparse, a line feed counts as column 0 of the line after it. */
  line(position: Position): number {
    const offset = position - this.base;
    return this.lineIndex(offset) + (this.bytes[offset] === Byte.Newline ? 2 : 1);
  }

  column(position: Position, tabStop: number): number {
    const offset = position - this.base;
    if (this.bytes[offset] === Byte.Newline) return 0;
    const last = Math.min(offset, this.bytes.length - 1);
    const lineStart = this.starts()[this.lineIndex(offset)];
    // Going on from the last answer keeps many diagnostics on one long line from taking quadratic time.
    const known = this.lastColumn;
    const resumes = known.tabStop === tabStop && known.offset >= lineStart && known.offset <= last;
    let column = resumes ? known.column : 0;
    for (let index = resumes ? known.offset + 1 : lineStart; index <= last; index++) {
      column += this.bytes[index] === Byte.Tab ? tabStop - (column % tabStop) : 1;
    }
    this.lastColumn = { offset: last, column, tabStop };
    return column;
  }

  /** The column as editors count it: in UTF-16 code units, from 1. */
  character(position: Position): number {
    const offset = position - this.base;
    if (this.bytes[offset] === Byte.Newline) return 1;
    const lineStart = this.starts()[this.lineIndex(offset)];
    this.isMultibyte ??= !isAscii(this.bytes) && isUtf8(this.bytes);
    return 1 + (this.isMultibyte ? this.bytes.toString("utf8", lineStart, offset).length : offset - lineStart);
  }

  /** The identifier that begins here, or that stands before this parenthesis. Empty if there is none. */
  wordAt(position: Position): string {
    const offset = position - this.base;
    const text = (start: number, end: number): string => this.bytes.toString("latin1", Math.max(start, 0), end);
    if (this.bytes[offset] === Byte.LeftParen)
      return /\b([A-Za-z_]\w*)\s*$/.exec(text(offset - LONGEST_WORD, offset))?.[1] ?? "";
    return /^[A-Za-z_]\w*/.exec(text(offset, offset + LONGEST_WORD))?.[0] ?? "";
  }

  private lineIndex(offset: number): number {
    const starts = this.starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private starts(): number[] {
    if (this.lineStarts === undefined) {
      const starts = [0];
      const bytes = this.bytes;
      for (let index = 0; index < bytes.length; index++) {
        if (bytes[index] === Byte.Newline) starts.push(index + 1);
      }
      this.lineStarts = starts;
    }
    return this.lineStarts;
  }
}
