/** The names in scope while parsing. */
import type { Token } from "../lex/token.ts";
import type { Local, LocalTag } from "./syntax.ts";

/** What a name means at file scope. It is all that a parse depends on besides its tokens. */
export const enum Meaning {
  Undeclared,
  Ordinary,
  Typedef,
}

/** One thing that a parse took for granted of a name; a read is `name * 4 + assumption`. */
const enum Assumption {
  NotTypedef,
  Typedef,
  Undeclared,
  Declared,
}

export function holds(assumption: Assumption, meaning: Meaning): boolean {
  if (assumption <= Assumption.Typedef) return (meaning === Meaning.Typedef) === (assumption === Assumption.Typedef);
  return (meaning === Meaning.Undeclared) === (assumption === Assumption.Undeclared);
}

/** Makes room in a table that is indexed by token. */
export function withRoom(table: Int32Array<ArrayBuffer>, count: number): Int32Array<ArrayBuffer> {
  if (table.length >= count) return table;
  const larger = new Int32Array(count * 2);
  larger.set(table);
  return larger;
}

export class Scope {
  /** What the current parse has assumed of names that it did not declare. */
  reads: number[] = [];
  private meaningOf: (name: Token) => Meaning = () => Meaning.Undeclared;
  /** Tells this parse's marks from those of earlier ones, so that the tables need no clearing. */
  private stamp = 0;
  /** By name: `stamp` plus the meaning that this parse gave it, or plus 3 once it is among `reads`. */
  private marks = new Int32Array(0);
  /** By name: its place in `locals`, counted from 1. */
  private innermost = new Int32Array(0);
  private readonly locals: Local[] = [];
  private readonly hidden: number[] = [];
  private readonly tags: { readonly name: Token; readonly tag: LocalTag; tentative: boolean }[] = [];
  /** For each open block, the lengths of `locals` and `tags` at its start. */
  private readonly starts: number[] = [];

  begin(tokenCount: number, meaningOf: (name: Token) => Meaning): void {
    while (this.starts.length > 0) this.leave();
    this.marks = withRoom(this.marks, tokenCount);
    this.innermost = withRoom(this.innermost, tokenCount);
    this.meaningOf = meaningOf;
    this.reads = [];
    this.stamp += 4;
  }

  enter(): void {
    this.starts.push(this.locals.length, this.tags.length);
  }

  leave(): void {
    const tagCount = this.starts.pop() as number;
    if (this.tags.length > tagCount) this.tags.length = tagCount;
    const start = this.starts.pop() as number;
    while (this.locals.length > start) {
      this.innermost[(this.locals.pop() as Local).name] = this.hidden.pop() as number;
    }
  }

  bind(local: Local): void {
    this.hidden.push(this.innermost[local.name]);
    this.innermost[local.name] = this.locals.push(local);
  }

  local(name: Token): Local | undefined {
    const place = this.innermost[name];
    return place === 0 ? undefined : this.locals[place - 1];
  }

  isInCurrentBlock(name: Token): boolean {
    return this.innermost[name] > this.starts[this.starts.length - 2];
  }

  declareGlobal(name: Token, meaning: Meaning): void {
    this.marks[name] = this.stamp + meaning;
  }

  isGlobalTypedef(name: Token): boolean {
    const mark = this.marks[name] - this.stamp;
    if (mark === Meaning.Ordinary || mark === Meaning.Typedef) return mark === Meaning.Typedef;
    const isTypedef = this.meaningOf(name) === Meaning.Typedef;
    if (mark !== 3) {
      this.marks[name] = this.stamp + 3;
      this.reads.push(name * 4 + (isTypedef ? Assumption.Typedef : Assumption.NotTypedef));
    }
    return isTypedef;
  }

  isDeclared(name: Token): boolean {
    const mark = this.marks[name] - this.stamp;
    if (this.innermost[name] !== 0 || mark === Meaning.Ordinary || mark === Meaning.Typedef) return true;
    const isDeclared = this.meaningOf(name) !== Meaning.Undeclared;
    const read = name * 4 + (isDeclared ? Assumption.Declared : Assumption.Undeclared);
    if (!this.reads.includes(read)) this.reads.push(read);
    return isDeclared;
  }

  /** The tag that a mention of `name` within a function means. */
  mentionTag(name: Token): { readonly tag: LocalTag; readonly tentative: boolean } {
    for (let index = this.tags.length - 1; index >= 0; index--) {
      if (this.tags[index].name === name) return this.tags[index];
    }
    const entry = { name, tag: { definition: undefined }, tentative: true };
    this.tags.push(entry);
    return entry;
  }

  /** The tag that a definition of `name` in the current block defines. */
  declareTag(name: Token): LocalTag {
    let entry = this.tags.slice(this.starts[this.starts.length - 1]).find((other) => other.name === name);
    if (entry === undefined) {
      entry = { name, tag: { definition: undefined }, tentative: false };
      this.tags.push(entry);
    }
    entry.tentative = false;
    return entry.tag;
  }
}
