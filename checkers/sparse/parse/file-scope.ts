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
import { Modifier } from "../types/type.ts";
import { NO_PARSE, OutlineField, type Parse, type PlacedParse, restoreTrees } from "./parse.ts";
import type { ParseEvent, Parser, ScopeEntry } from "./parser.ts";
import { Meaning, withRoom } from "./scope.ts";
import { NO_NAME, Syntax } from "./syntax.ts";

export const NO_ENTRY = 0;

/** In a key, for a tag. A pointer to a plain struct is the same whether or not the struct is defined. */
const enum TagKey {
  PlainStruct = 0,
  Other = 3,
}

/**
 * An entry as one integer, so that a unit can take in a header without touching its trees: the name times 4, plus its
 * `Meaning` or its `TagKey`.
 */
export function keyOf(entry: ScopeEntry): number {
  if (entry.kind !== Syntax.Tagged) {
    const isTypedef = entry.kind === Syntax.Declarator && entry.specifiers.isTypedef;
    return entry.name * 4 + (isTypedef ? Meaning.Typedef : Meaning.Ordinary);
  }
  const { definition, keyword, tag } = entry;
  if (definition === undefined) return NO_NAME;
  const isPlain = keyword === "struct" && !definition.rare?.space && !(definition.modifiers & Modifier.NoDeref);
  return tag * 4 + (isPlain ? TagKey.PlainStruct : TagKey.Other);
}

function isOfTag(key: number): boolean {
  return (key & 3) === TagKey.PlainStruct || (key & 3) === TagKey.Other;
}

export class FileScope {
  count = 0;
  parses: PlacedParse[] = [];
  /** The entries of `Parse.definitions`. */
  definitions: number[] = [];
  /** The entries that define a tag again. */
  redefinedTags: number[] = [];
  /** These two count on through the session. */
  lastParseId = NO_PARSE;
  verdictCount = 0;
  /** While set, it takes each look-up as a name and a horizon. A tag goes by its complement. */
  log: number[] | undefined = undefined;
  /** By entry: the index of its parse. */
  private owners = new Int32Array(0);
  private keys = new Int32Array(0);
  /** By entry: the one before it that has the same name. */
  private earlier = new Int32Array(0);
  private latestName = new Int32Array(0);
  private latestTag = new Int32Array(0);
  /** By the index of a parse. */
  private ids: number[] = [];
  /** By id: 1 more than the base. */
  private starts = new Int32Array(0);

  constructor(private readonly parser: Parser) {}

  clear(): void {
    const tokenCount = this.parser.spellings.count;
    for (let index = 1; index <= this.count; index++) {
      const key = this.keys[index];
      (isOfTag(key) ? this.latestTag : this.latestName)[key >> 2] = NO_ENTRY;
    }
    for (const id of this.ids) this.starts[id] = 0;
    this.latestName = withRoom(this.latestName, tokenCount);
    this.latestTag = withRoom(this.latestTag, tokenCount);
    this.count = 0;
    this.parses = [];
    this.ids = [];
    this.definitions = [];
    this.redefinedTags = [];
    this.log = undefined;
  }

  add(parse: Parse): void {
    const { id, names, assumptionCount, definitions } = parse;
    const base = this.count;
    const owner = this.parses.push({ parse, base }) - 1;
    this.ids.push(id);
    this.starts = withRoom(this.starts, id + 1);
    if (id !== NO_PARSE) this.starts[id] = base + 1;
    for (let index = 0; index < definitions.length; index++) this.definitions.push(base + definitions[index] + 1);
    this.count += names.length - assumptionCount;
    this.owners = withRoom(this.owners, this.count + 1);
    this.keys = withRoom(this.keys, this.count + 1);
    this.earlier = withRoom(this.earlier, this.count + 1);
    const { keys, owners, earlier, latestName, latestTag } = this;
    for (let offset = assumptionCount, index = base + 1; offset < names.length; offset++, index++) {
      const key = names[offset];
      const latest = isOfTag(key) ? latestTag : latestName;
      owners[index] = owner;
      keys[index] = key;
      earlier[index] = latest[key >> 2];
      if (latest === latestTag && earlier[index] !== NO_ENTRY) this.redefinedTags.push(index);
      if (key >> 2 !== NO_NAME) latest[key >> 2] = index;
    }
  }

  /** Undefined for what is no entry. */
  ownerOf(entry: number): PlacedParse | undefined {
    return entry === NO_ENTRY || entry > this.count ? undefined : this.parses[this.owners[entry]];
  }

  /** That of the parse which has an entry. */
  idOf(entry: number): number {
    return this.ids[this.owners[entry]];
  }

  /** Negative unless the unit has the parse. */
  baseOf(id: number): number {
    return id < this.starts.length ? this.starts[id] - 1 : -1;
  }

  isPlainStruct(entry: number): boolean {
    return (this.keys[entry] & 3) === TagKey.PlainStruct;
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
    this.log?.push(name, horizon);
    return this.search(name, horizon);
  }

  private search(name: Token, horizon: number): number {
    let index = name < this.latestName.length ? this.latestName[name] : NO_ENTRY;
    while (index > horizon) index = this.earlier[index];
    return index;
  }

  /** The last definition of a tag. */
  findTag(tag: Token): number {
    this.log?.push(~tag, this.count);
    return this.latestTag[tag];
  }

  before(index: number): number {
    this.log?.push(this.keys[index] >> 2, index - 1);
    return this.earlier[index];
  }

  /** For the parser, whose work has conditions of its own. */
  meaning(name: Token, horizon = this.count): Meaning {
    const index = this.search(name, horizon);
    return index === NO_ENTRY ? Meaning.Undeclared : this.keys[index] & 3;
  }
}
