import { Byte } from "./characters.ts";
import type { Position } from "./position.ts";

/** The lexer looks this far past the end without testing for it. */
const PADDING = 8;

/** A file with its backslash-newlines taken out, so that the lexer need not know of them. The buffer is reused. */
export class SplicedText {
  /** Line feeds follow the text. */
  bytes = new Uint8Array(1 << 12);
  length = 0;
  endsInSplice = false;
  /** For each splice: its offset in `bytes`, then how many bytes have been taken out up to its end. */
  private splices: number[] = [];

  load(source: Buffer): void {
    if (source.length + PADDING > this.bytes.length) this.bytes = new Uint8Array(source.length + (1 << 18));
    const bytes = this.bytes;
    const splices: number[] = [];
    bytes.set(source);
    let removed = 0;
    let pending = 0;
    for (let at = source.indexOf(Byte.Backslash); at >= 0; at = source.indexOf(Byte.Backslash, at + 1)) {
      let end = at + 1;
      while (end < source.length && (source[end] === Byte.Space || source[end] === Byte.Tab)) end++;
      if (end === source.length || source[end] !== Byte.Newline) continue;
      if (removed > 0) bytes.copyWithin(pending - removed, pending, at);
      splices.push(at - removed, removed + end + 1 - at);
      removed += end + 1 - at;
      pending = end + 1;
    }
    if (removed > 0) bytes.copyWithin(pending - removed, pending, source.length);
    this.splices = splices;
    this.length = source.length - removed;
    this.endsInSplice = removed > 0 && pending === source.length;
    bytes.fill(Byte.Newline, this.length, this.length + PADDING);
  }

  /** Turns rising offsets in the spliced text into positions, in place. */
  restore(offsets: Int32Array, base: Position): void {
    const splices = this.splices;
    let index = 0;
    let shift = base;
    for (let next = 0; next <= splices.length; next += 2) {
      const border = next < splices.length ? splices[next] : 0x3fffffff;
      while (index < offsets.length && offsets[index] < border) offsets[index++] += shift;
      if (next < splices.length) shift = base + splices[next + 1];
    }
  }
}
