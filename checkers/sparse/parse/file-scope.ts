/**
 * The file-scope names of the unit being checked. Each declaration of a name, and each definition of a tag, is an
 * entry, and entries are numbered from 1 in source order:
 *
 *     struct s { int m; };    // entry 1
 *     int f(void), x;         // entries 2 and 3
 *     int f(void) { ... }     // entry 4; `before(4)` is 2
 *
 * Types are worked out lazily, long after the whole unit is parsed. So a look-up takes a horizon: the number of the
 * last entry that the code in question can see.
 */
import type { Token } from "../lex/token.ts";
import { OutlineField, type PlacedParse, restoreTrees } from "./parse.ts";
import type { ParseEvent, Parser, ScopeEntry } from "./parser.ts";
import { Meaning, withRoom } from "./scope.ts";
import { NO_NAME, Syntax } from "./syntax.ts";

export const NO_ENTRY = 0;

/**
 * An entry as one integer, so that a unit can take in a header without touching its trees: the name times 4, plus its
 * `Meaning`, or plus 0 for a tag.
 */
export function keyOf(entry: ScopeEntry): number {
  if (entry.kind === Syntax.Tagged) return entry.definition === undefined ? NO_NAME : entry.tag * 4;
  const isTypedef = entry.kind === Syntax.Declarator && entry.specifiers.isTypedef;
  return entry.name * 4 + (isTypedef ? Meaning.Typedef : Meaning.Ordinary);
}

export class FileScope {
  count = 0;
  parses: PlacedParse[] = [];
  /** By entry: the index of its parse. */
  private owners = new Int32Array(0);
  private keys = new Int32Array(0);
  /** By entry: the one before it that has the same name. */
  private earlier = new Int32Array(0);
  private latestName = new Int32Array(0);
  private latestTag = new Int32Array(0);

  constructor(private readonly parser: Parser) {}

  clear(): void {
    const tokenCount = this.parser.spellings.count;
    for (let index = 1; index <= this.count; index++) {
      const key = this.keys[index];
      (key & 3 ? this.latestName : this.latestTag)[key >> 2] = NO_ENTRY;
    }
    this.latestName = withRoom(this.latestName, tokenCount);
    this.latestTag = withRoom(this.latestTag, tokenCount);
    this.count = 0;
    this.parses = [];
  }

  add(placed: PlacedParse): void {
    const { keys } = placed.parse;
    const owner = this.parses.push(placed) - 1;
    this.owners = withRoom(this.owners, this.count + keys.length + 1);
    this.keys = withRoom(this.keys, this.count + keys.length + 1);
    this.earlier = withRoom(this.earlier, this.count + keys.length + 1);
    const { keys: allKeys, owners, earlier, latestName, latestTag } = this;
    let index = this.count;
    for (let offset = 0; offset < keys.length; offset++) {
      const key = keys[offset];
      const latest = key & 3 ? latestName : latestTag;
      owners[++index] = owner;
      allKeys[index] = key;
      earlier[index] = latest[key >> 2];
      if (key >> 2 !== NO_NAME) latest[key >> 2] = index;
    }
    this.count = index;
  }

  entry(index: number): ScopeEntry {
    const placed = this.parses[this.owners[index]];
    const offset = index - placed.base - 1;
    if (placed.parse.entries[offset] === undefined) this.restore(placed, OutlineField.EntriesBefore, offset);
    return placed.parse.entries[offset] as ScopeEntry;
  }

  event(placed: PlacedParse, order: number): ParseEvent {
    if (placed.parse.events[order] === undefined) this.restore(placed, OutlineField.EventsBefore, order);
    return placed.parse.events[order] as ParseEvent;
  }

  private restore(
    { parse, base }: PlacedParse,
    field: OutlineField.EntriesBefore | OutlineField.EventsBefore,
    index: number,
  ): void {
    restoreTrees(this.parser, parse, field, index, (name, horizon) => this.meaning(name, base + horizon));
  }

  /** The last declaration of a name within the horizon. */
  find(name: Token, horizon = this.count): number {
    let index = name < this.latestName.length ? this.latestName[name] : NO_ENTRY;
    while (index > horizon) index = this.earlier[index];
    return index;
  }

  /** The last definition of a tag. */
  findTag(tag: Token): number {
    return this.latestTag[tag];
  }

  before(index: number): number {
    return this.earlier[index];
  }

  meaning(name: Token, horizon = this.count): Meaning {
    const index = this.find(name, horizon);
    return index === NO_ENTRY ? Meaning.Undeclared : this.keys[index] & 3;
  }
}
