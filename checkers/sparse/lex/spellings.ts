import { Limit, PastLimit } from "../language/limits.ts";
import { PUNCTUATORS } from "./characters.ts";
import { KNOWN_WORDS, Word } from "./marks.ts";
import { Punctuator, type SpellingTable, type TextAroundNumber, type Token, TokenKind } from "./token.ts";

export const NO_TOKEN = -1;

export function hashStep(hash: number, byte: number): number {
  return (Math.imul(hash, 33) + byte) | 0;
}

export function hashText(text: string, start = 0): number {
  let hash = start;
  for (let index = 0; index < text.length; index++) hash = hashStep(hash, text.charCodeAt(index));
  return hash;
}

/** Like `hashText` of the decimal digits, without making the string. */
export function hashNumber(value: number, start: number): number {
  return hashStep(value < 10 ? start : hashNumber((value / 10) | 0, start), 48 + (value % 10));
}

/** A token made with `__COUNTER__`, whose text differs from unit to unit; see preprocess/counter.ts. */
export interface Placeholder extends TextAroundNumber {
  readonly token: Token;
  text(): string;
  /** `hashText` of that. */
  hash(): number;
}

export function grown(array: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}

/** All that `Spellings` holds but its placeholders, with no room to spare. */
export interface SpellingTables {
  readonly kinds: Uint8Array;
  readonly hashes: Int32Array;
  readonly starts: Int32Array;
  readonly pool: Buffer;
  readonly slots: Int32Array;
}

/** Gives each distinct spelling a number. Bytes are hashed and compared in place; strings are made on demand. */
export class Spellings implements SpellingTable {
  count = 0;
  placeholderReads = 0;
  kinds: Uint8Array = new Uint8Array(1024);
  private hashes: Int32Array = new Int32Array(1024);
  /** Token `t` is `pool[starts[t]]` up to `pool[starts[t + 1]]`. */
  private starts: Int32Array = new Int32Array(1025);
  private pool: Buffer = Buffer.allocUnsafeSlow(16384);
  /** Open addressing; 0 is a free slot. */
  private slots: Int32Array = new Int32Array(2048);
  private shift = 32 - 11;
  private readonly texts: (string | undefined)[] = [];
  private readonly placeholders = new Map<Token, Placeholder>();
  /**
   * The placeholders that `identifier` finds in this unit, by hash. Texts that merely hash alike take the next free
   * key.
   */
  private enlisted = new Map<number, Placeholder>();

  constructor() {
    this.unlisted("end-of-input", TokenKind.Punctuator);
    for (const text of PUNCTUATORS) this.intern(text, TokenKind.Punctuator);
    for (let word: number = Punctuator.Count; word < Word.If; word++)
      this.unlisted("end-of-input", TokenKind.Punctuator);
    for (const text of KNOWN_WORDS) this.identifier(text);
  }

  get bytesHeld(): number {
    return this.pool.length + this.count * 64 + this.placeholders.size * 256;
  }

  get tables(): SpellingTables {
    const { count, starts, slots } = this;
    return {
      kinds: this.kinds.subarray(0, count),
      hashes: this.hashes.subarray(0, count),
      starts: starts.subarray(0, count + 1),
      pool: this.pool.subarray(0, starts[count]),
      slots,
    };
  }

  /** Adopts the tables of an earlier process, which began with the same punctuators and keywords as this one. */
  set tables({ kinds, hashes, starts, pool, slots }: SpellingTables) {
    this.count = kinds.length;
    this.kinds = new Uint8Array(kinds.buffer, kinds.byteOffset, kinds.length);
    this.hashes = hashes;
    this.starts = starts;
    this.pool = pool;
    this.slots = slots;
    this.shift = Math.clz32(slots.length) + 1;
    this.texts.length = this.count;
  }

  kind(token: Token): TokenKind {
    return this.kinds[token];
  }

  text(token: Token): string {
    return this.texts[token] ?? this.spell(token);
  }

  identifier(text: string): Token {
    const hash = hashText(text);
    const token = this.enlisted.has(hash) ? this.enlisted.get(this.keyOf(hash, () => text))?.token : undefined;
    return token ?? this.intern(text, TokenKind.Identifier);
  }

  intern(text: string, kind: TokenKind): Token {
    const start = this.reserve(text.length);
    const pool = this.pool;
    let hash = 0;
    for (let index = 0; index < text.length; index++) {
      const byte = text.charCodeAt(index);
      pool[start + index] = byte;
      hash = hashStep(hash, byte);
    }
    const token = this.internBytes(pool, start, start + text.length, hash, kind);
    this.texts[token] ??= text;
    return token;
  }

  /** `hash` is `hashStep` folded over the bytes. */
  internBytes(bytes: Uint8Array, start: number, end: number, hash: number, kind: TokenKind): Token {
    const slots = this.slots;
    const length = end - start;
    let slot = this.firstSlot(hash);
    for (let token = slots[slot]; token !== 0; token = slots[slot]) {
      if (this.hashes[token] === hash) {
        const from = this.starts[token];
        if (this.starts[token + 1] - from === length) {
          const pool = this.pool;
          let index = 0;
          while (index < length && pool[from + index] === bytes[start + index]) index++;
          if (index === length) return token;
        }
      }
      slot = (slot + 1) & (slots.length - 1);
    }
    const from = this.reserve(length);
    const pool = this.pool;
    for (let index = 0; index < length; index++) pool[from + index] = bytes[start + index];
    const token = this.add(kind, hash, length);
    slots[slot] = token;
    if (this.count * 2 > slots.length) this.rehash();
    return token;
  }

  addPlaceholder(placeholder: Placeholder, kind: TokenKind): Token {
    const token = this.add(kind, 0, 0);
    this.placeholders.set(token, placeholder);
    return token;
  }

  /** For a placeholder whose token is already in the adopted `tables`. */
  restorePlaceholder(placeholder: Placeholder): void {
    this.placeholders.set(placeholder.token, placeholder);
  }

  placeholder(token: Token): Placeholder | undefined {
    return this.isListed(token) ? undefined : this.placeholders.get(token);
  }

  /** The ordinary token that has the text which a placeholder has now, or `NO_TOKEN`. */
  twinOf(placeholder: Placeholder): Token {
    const hash = placeholder.hash();
    const slots = this.slots;
    for (let slot = this.firstSlot(hash); slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      if (this.hashes[slots[slot]] === hash && this.text(slots[slot]) === placeholder.text()) return slots[slot];
    }
    return NO_TOKEN;
  }

  /**
   * Makes a placeholder the token for its present text until the next unit. If another already is, returns that one.
   */
  enlist(placeholder: Placeholder): Placeholder | undefined {
    const key = this.keyOf(placeholder.hash(), () => placeholder.text());
    const rival = this.enlisted.get(key);
    if (rival === undefined) this.enlisted.set(key, placeholder);
    return rival;
  }

  beginUnit(): void {
    this.enlisted = new Map();
  }

  private keyOf(hash: number, text: () => string): number {
    let key = hash;
    while (this.enlisted.has(key) && this.enlisted.get(key)?.text() !== text()) key++;
    return key;
  }

  private spell(token: Token): string {
    const placeholder = this.placeholder(token);
    if (placeholder !== undefined) {
      this.placeholderReads++;
      return placeholder.text();
    }
    this.texts[token] = this.pool.toString("latin1", this.starts[token], this.starts[token + 1]);
    return this.texts[token];
  }

  /** A token that no look-up finds, so its text may be anything. */
  private unlisted(text: string, kind: TokenKind): void {
    this.texts[this.add(kind, 0, 0)] = text;
  }

  private isListed(token: Token): boolean {
    return this.starts[token + 1] !== this.starts[token];
  }

  private firstSlot(hash: number): number {
    return Math.imul(hash, 0x9e3779b1 | 0) >>> this.shift;
  }

  /** Makes room for a spelling at the end of the pool and returns where it would start. */
  private reserve(length: number): number {
    const start = this.starts[this.count];
    if (start + length > this.pool.length) {
      const larger = Buffer.allocUnsafeSlow((start + length) * 2);
      larger.set(this.pool);
      this.pool = larger;
    }
    return start;
  }

  private add(kind: TokenKind, hash: number, length: number): Token {
    if (this.count === Limit.Spellings) throw new PastLimit("too many different tokens", Limit.Spellings);
    const token = this.count++;
    if (token === this.kinds.length) {
      const kinds = new Uint8Array(token * 2);
      kinds.set(this.kinds);
      this.kinds = kinds;
      this.hashes = grown(this.hashes, token * 2);
      this.starts = grown(this.starts, token * 2 + 1);
    }
    this.kinds[token] = kind;
    this.hashes[token] = hash;
    this.starts[token + 1] = this.starts[token] + length;
    this.texts.push(undefined);
    return token;
  }

  private rehash(): void {
    const slots = new Int32Array(this.slots.length * 4);
    this.slots = slots;
    this.shift -= 2;
    for (let token = 1; token < this.count; token++) {
      if (!this.isListed(token)) continue;
      let slot = this.firstSlot(this.hashes[token]);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = token;
    }
  }
}
