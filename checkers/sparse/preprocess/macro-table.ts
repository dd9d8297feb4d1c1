import { Word } from "../lex/marks.ts";
import { NO_POSITION, type Position } from "../lex/position.ts";
import { grown, type Spellings } from "../lex/spellings.ts";
import { type Token, TokenKind } from "../lex/token.ts";

/** A definition, as its offset in `MacroTable.pool`. Equal definitions are one macro, whatever their names. */
export type Macro = number;

export const enum NotMacro {
  Undefined = 0,
  /** The binding of the lexer's markers, so that one test finds every token that needs work. */
  Marker = -1,
}

export const enum MacroField {
  Flags,
  ParameterCount,
  BodyLength,
  /** The parameters' names, then the body. */
  Parameters,
}

export const enum MacroFlag {
  FunctionLike = 1,
  Variadic = 2,
  /** The body has `#`, `##` or `__VA_OPT__`. */
  HasOperators = 4,
  /** The body is one number: its index in the table of builtin-macros.ts. */
  Builtin = 8,
  /** Not a macro: what `#strong_undef` leaves to keep others out. */
  Tombstone = 16,
  Weak = 32,
  Strong = 64,
}

/** Set on a parameter's name if the body needs its argument expanded. */
export const enum ParameterMark {
  Expanded = 0x10000000,
}

/** A body holds marked tokens and, below zero, operations: see `encodeOperation`. */
export const enum Operation {
  ExpandedArgument,
  /** An operand of `##`. */
  RawArgument,
  StringifiedArgument,
  Paste,
  /** `__VA_OPT__(`; its operand is how many items come before its `OptionalEnd`. */
  Optional,
  StringifiedOptional,
  OptionalEnd,
}

export function encodeOperation(operation: Operation, operand: number, spaced: boolean): number {
  return ~((operand << 4) | (operation << 1) | (spaced ? 1 : 0));
}

export function operationOf(item: number): Operation {
  return (~item >> 1) & 7;
}

export function operandOf(item: number): number {
  return ~item >> 4;
}

/** `Mark.Space` or 0. */
export function spaceOf(item: number): number {
  return (~item & 1) << 28;
}

/** What a stretch of text did with macros. */
export interface MacroEffects {
  /** Pairs of a name and what it was bound to when the stretch began. */
  readonly reads: Int32Array;
  /** Triples of a name, its new binding and the position of the definition. */
  readonly writes: Int32Array;
}

const NOTHING = new Int32Array(0);
export const NO_EFFECTS: MacroEffects = { reads: NOTHING, writes: NOTHING };

/** What a `MacroTable` keeps from unit to unit. */
export interface MacroTables {
  readonly pool: Int32Array;
  readonly slots: Int32Array;
  readonly definedAt: Int32Array;
  readonly count: number;
}

/** The session's definitions, the current unit's bindings, and a log of how the current stretch uses them. */
export class MacroTable {
  pool: Int32Array = new Int32Array(1 << 12);
  /** By name. */
  bindings: Int32Array = NOTHING;
  definedAt: Int32Array = NOTHING;
  /** By name: 1 while the macro's expansion is being read. */
  disabled = new Uint8Array(0);
  /** By name: equal to `stretch` once the current stretch has read or written it. */
  stamps: Int32Array = NOTHING;
  stretch = 0;

  private poolLength = 1;
  private macroCount = 0;
  /** Open addressing, in pairs of a macro and its hash. */
  private slots: Int32Array = new Int32Array(1 << 10);
  private reads: Int32Array = new Int32Array(1 << 10);
  private readCount = 0;
  private writes: Int32Array = new Int32Array(3 << 8);
  private writeCount = 0;

  constructor(private readonly spellings: Spellings) {}

  get bytesHeld(): number {
    return this.pool.byteLength + this.slots.byteLength;
  }

  get tables(): MacroTables {
    const definedAt = this.definedAt.subarray(0, this.spellings.count);
    return { pool: this.pool.subarray(0, this.poolLength), slots: this.slots, definedAt, count: this.macroCount };
  }

  /** To be set after those of the spellings, and before the first unit. */
  set tables({ pool, slots, definedAt, count }: MacroTables) {
    this.pool = pool;
    this.poolLength = pool.length;
    this.slots = slots;
    this.macroCount = count;
    this.reserve();
    this.definedAt.set(definedAt);
  }

  beginUnit(): void {
    this.reserve();
    this.bindings.fill(NotMacro.Undefined, 0, this.spellings.count);
    this.bindings.fill(NotMacro.Marker, Word.Directive, Word.If);
    this.beginStretch();
  }

  /** Must follow the making of new spellings, and may replace the arrays that are indexed by name. */
  reserve(): void {
    if (this.spellings.count <= this.bindings.length) return;
    const length = this.spellings.kinds.length;
    this.bindings = grown(this.bindings, length);
    this.definedAt = grown(this.definedAt, length);
    this.stamps = grown(this.stamps, length);
    const disabled = new Uint8Array(length);
    disabled.set(this.disabled);
    this.disabled = disabled;
  }

  lookUp(name: Token): Macro {
    if (this.stamps[name] !== this.stretch) this.logRead(name);
    return this.bindings[name];
  }

  isDefined(name: Token): boolean {
    return this.isMacro(this.lookUp(name));
  }

  /** In this unit or an earlier one. */
  wasEverDefined(name: Token): boolean {
    return name < this.definedAt.length && this.definedAt[name] !== NO_POSITION;
  }

  isMacro(binding: Macro): boolean {
    return binding > NotMacro.Undefined && (this.pool[binding + MacroField.Flags] & MacroFlag.Tombstone) === 0;
  }

  logRead(name: Token): void {
    this.stamps[name] = this.stretch;
    if (this.spellings.kinds[name] !== TokenKind.Identifier) return;
    if (this.readCount === this.reads.length) this.reads = grown(this.reads, this.readCount * 4);
    this.reads[this.readCount++] = name;
    this.reads[this.readCount++] = this.bindings[name];
  }

  /** With `NO_POSITION`, the name keeps the position of its earlier definition. */
  bind(name: Token, macro: Macro, position: Position): void {
    this.bindings[name] = macro;
    if (position !== NO_POSITION) this.definedAt[name] = position;
    this.stamps[name] = this.stretch;
    if (this.writeCount === this.writes.length) this.writes = grown(this.writes, this.writeCount * 4);
    this.writes[this.writeCount++] = name;
    this.writes[this.writeCount++] = macro;
    this.writes[this.writeCount++] = position;
  }

  beginStretch(): void {
    this.stretch++;
    this.readCount = 0;
    this.writeCount = 0;
  }

  /** They last until the next stretch begins. */
  effects(): MacroEffects {
    return {
      reads: this.readCount === 0 ? NOTHING : this.reads.subarray(0, this.readCount),
      writes: this.writeCount === 0 ? NOTHING : this.writes.subarray(0, this.writeCount),
    };
  }

  /** Whether all the reads in a range hold. One that fails moves to the front, as it is the likeliest to fail again. */
  agreesWith(reads: Int32Array, start: number, end: number): boolean {
    const bindings = this.bindings;
    for (let index = start; index < end; index += 2) {
      const name = reads[index];
      const macro = reads[index + 1];
      if (bindings[name] === macro) continue;
      reads[index] = reads[start];
      reads[index + 1] = reads[start + 1];
      reads[start] = name;
      reads[start + 1] = macro;
      return false;
    }
    return true;
  }

  apply(writes: Int32Array, start: number, end: number): void {
    const { bindings, definedAt } = this;
    for (let index = start; index < end; index += 3) {
      bindings[writes[index]] = writes[index + 1];
      if (writes[index + 2] !== NO_POSITION) definedAt[writes[index]] = writes[index + 2];
    }
  }

  /** Returns where in `pool` to write a definition of at most `length` numbers, for `intern` to take. */
  draft(length: number): number {
    if (this.poolLength + length > this.pool.length) this.pool = grown(this.pool, (this.poolLength + length) * 3);
    return this.poolLength;
  }

  intern(): Macro {
    const { pool, slots } = this;
    const draft = this.poolLength;
    const length =
      MacroField.Parameters + pool[draft + MacroField.ParameterCount] + pool[draft + MacroField.BodyLength];
    let hash = 0;
    for (let index = 0; index < length; index++) {
      hash = Math.imul(hash ^ pool[draft + index], 0x9e3779b1 | 0);
      hash ^= hash >>> 15;
    }
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot + 1] !== hash) continue;
      const macro = slots[slot];
      let index = 0;
      while (index < length && pool[macro + index] === pool[draft + index]) index++;
      if (index === length) return macro;
    }
    slots[slot] = draft;
    slots[slot + 1] = hash;
    this.poolLength += length;
    if (++this.macroCount * 4 > slots.length) this.rehash();
    return draft;
  }

  /** A definition without parameters' names or operations. */
  internPlain(flags: number, parameterCount: number, body: readonly number[]): Macro {
    const items = [flags, parameterCount, body.length, ...new Array<number>(parameterCount).fill(0), ...body];
    const draft = this.draft(items.length);
    this.pool.set(items, draft);
    return this.intern();
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 4);
    const mask = slots.length - 2;
    for (let index = 0; index < old.length; index += 2) {
      if (old[index] === 0) continue;
      let slot = old[index + 1] & mask;
      while (slots[slot] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[index];
      slots[slot + 1] = old[index + 1];
    }
    this.slots = slots;
  }
}
