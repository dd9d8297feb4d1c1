import { Limit } from "../language/limits.ts";

/**
 * Marked tokens. For `-fmacro-backtrace` they are doubles, with the number of the expansion that gave each one above
 * bit 31. Copies keep that number and bit tests ignore it, so code that changes a mark must add and subtract.
 */
export type TokenArray = Int32Array | Float64Array;

export class ExpansionTooLarge extends Error {
  constructor(readonly limit: Limit) {
    super();
  }
}

/** The memory in which macros are expanded. Nothing is allocated for a call. */
export class TokenStacks {
  /** What is still to be read, last token lowest. An entry `~name` ends the expansion of that macro. */
  pending: TokenArray;
  pendingTop = 0;
  /** What has been read: finished tokens, and above them the arguments of the calls under way. */
  work: TokenArray;
  workTop = 0;

  constructor(readonly isTracing: boolean) {
    this.pending = this.allocate(1 << 10);
    this.work = this.allocate(1 << 10);
  }

  get bytesHeld(): number {
    return this.pending.byteLength + this.work.byteLength;
  }

  /** Makes room for `count` more tokens on either stack, also after everything pending has moved to `work`. */
  reserve(count: number): void {
    const needed = this.pendingTop + this.workTop + count;
    if (needed <= this.work.length) return;
    if (needed > Limit.ExpansionTokens) throw new ExpansionTooLarge(Limit.ExpansionTokens);
    const { pending, work } = this;
    const length = Math.min(needed * 4, Limit.ExpansionTokens);
    this.pending = this.allocate(length);
    this.work = this.allocate(length);
    this.pending.set(pending);
    this.work.set(work);
  }

  /** Puts a range of `work` in front of what is pending. */
  pushRange(start: number, end: number): void {
    this.reserve(end - start);
    const { pending, work } = this;
    let top = this.pendingTop;
    for (let index = end - 1; index >= start; index--) pending[top++] = work[index];
    this.pendingTop = top;
  }

  append(marked: number): void {
    this.reserve(1);
    this.work[this.workTop++] = marked;
  }

  private allocate(length: number): TokenArray {
    return this.isTracing ? new Float64Array(length) : new Int32Array(length);
  }
}
