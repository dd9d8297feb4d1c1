/** Data as a row of 32-bit numbers. Arrays are read back as views of the row, so that reading costs next to nothing. */
import { grown } from "../lex/spellings.ts";

const WORD = 4;

export class WordWriter {
  /** The first word says where the texts are. */
  private words: Int32Array = new Int32Array(1 << 8);
  private length = 1;
  /** Each is stored once. */
  private readonly texts = new Map<string, number>();

  number(value: number): void {
    this.makeRoom(1);
    this.words[this.length++] = value;
  }

  numbers(values: ArrayLike<number>): void {
    this.number(values.length);
    this.makeRoom(values.length);
    this.words.set(values, this.length);
    this.length += values.length;
  }

  bytes(values: Uint8Array): void {
    const count = Math.ceil(values.length / WORD);
    this.number(values.length);
    this.makeRoom(count);
    new Uint8Array(this.words.buffer).set(values, this.length * WORD);
    this.length += count;
  }

  text(value: string): void {
    if (!this.texts.has(value)) this.texts.set(value, this.texts.size);
    this.number(this.texts.get(value) as number);
  }

  list<Item>(items: readonly Item[], write: (item: Item) => void): void {
    this.number(items.length);
    for (const item of items) write(item);
  }

  sparseList<Item>(items: readonly (Item | undefined)[], write: (item: Item) => void): void {
    this.list(items, (item) => {
      this.number(Number(item !== undefined));
      if (item !== undefined) write(item);
    });
  }

  finish(): Uint8Array {
    this.words[0] = this.length;
    this.bytes(Buffer.from(JSON.stringify([...this.texts.keys()])));
    return new Uint8Array(this.words.buffer, 0, this.length * WORD);
  }

  private makeRoom(count: number): void {
    if (this.length + count > this.words.length) this.words = grown(this.words, (this.length + count) * 2);
  }
}

/** Gives back what a `WordWriter` was given, in the same order. */
export class WordReader {
  private readonly words: Int32Array<ArrayBuffer>;
  private readonly texts: string[];
  private cursor: number;

  constructor(buffer: ArrayBuffer) {
    this.words = new Int32Array(buffer);
    this.cursor = this.words[0];
    this.texts = JSON.parse(this.bytes().toString());
    this.cursor = 1;
  }

  number(): number {
    return this.words[this.cursor++];
  }

  numbers(): Int32Array<ArrayBuffer> {
    const length = this.words[this.cursor++];
    if (length === 0) return NO_NUMBERS;
    this.cursor += length;
    return new Int32Array(this.words.buffer, (this.cursor - length) * WORD, length);
  }

  bytes(): Buffer<ArrayBuffer> {
    const length = this.number();
    const start = this.cursor * WORD;
    this.cursor += Math.ceil(length / WORD);
    return Buffer.from(this.words.buffer, start, length);
  }

  text(): string {
    return this.texts[this.words[this.cursor++]];
  }

  list<Item>(read: () => Item, empty: readonly Item[]): readonly Item[] {
    const count = this.number();
    if (count === 0) return empty;
    const items = new Array<Item>(count);
    for (let index = 0; index < count; index++) items[index] = read();
    return items;
  }

  sparseList<Item>(read: () => Item): (Item | undefined)[] {
    const items: (Item | undefined)[] = [];
    for (let count = this.number(); count > 0; count--) items.push(this.number() ? read() : undefined);
    return items;
  }
}

const NO_NUMBERS = new Int32Array(0);
