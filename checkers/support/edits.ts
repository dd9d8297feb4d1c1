/** Between offsets in a decoded text and the positions by which a `Fix` names them. */
import type { Edit, TextEdit, TextPosition } from "../finding.ts";
import { isSameCode, type Span, tokensAndComments } from "./c-tokens.ts";
import { decodeText, detectEncoding } from "./text.ts";

export interface Replacement extends Span {
  readonly text: string;
}

function startsOfLines(text: string, lineEnd: RegExp): number[] {
  return [0, ...Array.from(text.matchAll(lineEnd), (match) => match.index + match[0].length)];
}

export class LinedText {
  readonly starts: readonly number[];

  constructor(readonly text: string) {
    this.starts = startsOfLines(text, /\r\n?|\n/g);
  }

  /** From 1, and without its line end. */
  line(number: number): string {
    return this.text.slice(this.starts[number - 1] ?? this.text.length, this.starts[number]).replace(/[\r\n]+$/, "");
  }

  offsetOf({ line, character }: TextPosition): number {
    return Math.min((this.starts[line - 1] ?? this.text.length) + character - 1, this.text.length);
  }

  positionAt(offset: number): TextPosition {
    let low = 0;
    for (let high = this.starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, character: offset - this.starts[low] + 1 };
  }

  /** Line feeds in the new text become the line end that is in use at that place. */
  edit({ start, end, text }: Replacement): TextEdit {
    const from = this.positionAt(start);
    const next = this.starts[Math.min(from.line, this.starts.length - 1)];
    const lineEnd = /\r\n$|\r$/.exec(this.text.slice(Math.max(next - 2, 0), next))?.[0] ?? "\n";
    return { start: from, end: this.positionAt(end), text: text.replace(/\r?\n/g, lineEnd) };
  }

  replacement({ start, end, text }: TextEdit): Replacement {
    return { start: this.offsetOf(start), end: this.offsetOf(end), text };
  }
}

/** The replacements must not overlap. */
export function replaced(text: string, replacements: readonly Replacement[]): string {
  let result = "";
  let done = 0;
  for (const { start, end, text: added } of replacements.toSorted((left, right) => left.start - right.start)) {
    result += text.slice(done, start) + added;
    done = end;
  }
  return result + text.slice(done);
}

/** The same change without what it leaves as it is at both ends. Line ends of any kind count as equal. */
export function narrowed(old: string, { start, end, text }: Replacement): Replacement {
  const units = (part: string): string[] => part.match(/\r\n|[\s\S]/gu) ?? [];
  const [removed, added] = [units(old.slice(start, end)), units(text)];
  const isSame = (left: string, right: string): boolean =>
    left === right || (left.endsWith("\n") && right.endsWith("\n"));
  const most = Math.min(removed.length, added.length);
  let head = 0;
  while (head < most && isSame(removed[head], added[head])) head++;
  let tail = 0;
  while (head + tail < most && isSame(removed[removed.length - 1 - tail], added[added.length - 1 - tail])) tail++;
  return {
    start: start + removed.slice(0, head).join("").length,
    end: end - removed.slice(removed.length - tail).join("").length,
    text: added.slice(head, added.length - tail).join(""),
  };
}

/** A file as an outside tool has seen it: with only line feeds for line ends, and in UTF-8 unless it is Latin-1. */
export class ToolText extends LinedText {
  private readonly feedStarts: readonly number[];
  private longComments: readonly Span[] | undefined;
  private readonly encoding: "latin1" | "utf8";

  constructor(bytes: Uint8Array) {
    super(decodeText(bytes));
    this.feedStarts = startsOfLines(this.text, /\n/g);
    this.encoding = detectEncoding(bytes) === "latin1" ? "latin1" : "utf8";
  }

  /** Whether the replacements change only layout and comments. */
  keepsCode(replacements: readonly Replacement[]): boolean {
    this.longComments ??= tokensAndComments(this.text).filter(({ text }) => /^\/\*.*[\r\n]/.test(text));
    const comments = this.longComments;
    // A comment or a continued line may have begun further up, and a change may turn what follows into a comment.
    const isBoundary = (offset: number): boolean =>
      !/\\\s*$/.test(this.line(this.positionAt(offset).line - 1)) &&
      !comments.some(({ start, end }) => start < offset && offset < end);
    let first = this.positionAt(Math.min(...replacements.map(({ start }) => start))).line - 1;
    let last = this.positionAt(Math.max(...replacements.map(({ end }) => end))).line + 1;
    while (first > 0 && !isBoundary(this.starts[first])) first--;
    while (last < this.starts.length && !isBoundary(this.starts[last])) last++;
    const offset = this.starts[first];
    const old = this.text.slice(offset, this.starts[last]);
    const moved = replacements.map(({ start, end, text }) => ({ start: start - offset, end: end - offset, text }));
    return isSameCode(`${old}\n;`, `${replaced(old, moved)}\n;`);
  }

  /** As `Edit.added` has it. */
  bytesOf(text: string): string {
    return Buffer.from(text, this.encoding).toString("latin1");
  }

  replacementOfLines({ line, removed, added }: Edit): Replacement {
    const [start, end] = [line, line + removed].map((number) => this.feedStarts[number - 1] ?? this.text.length);
    return { start, end, text: Buffer.from(added, "latin1").toString(this.encoding) };
  }
}
