/**
 * `__COUNTER__` without its value. The value differs in every unit, yet neither the preprocessor nor the parser often
 * needs it. So it expands to a placeholder, a token that is the same whenever the stretch is and whose text is worked out
 * on request, and what `##` and `#` make of it is a placeholder too. A stretch that does ask for such a text, as an
 * `#if` does, is reused only where the counter starts at the same value.
 */
import { hashNumber, hashText, NO_TOKEN, type Placeholder, type Spellings } from "../lex/spellings.ts";
import { type Token, TokenKind } from "../lex/token.ts";
import type { MacroTable } from "./macro-table.ts";

/** The uses of the counter in one pass over one stretch. */
export class CounterScope {
  /** The value of its first use in the current unit. */
  base = 0;
  readonly tokens: CounterToken[] = [];
  private byKey: Map<string, CounterToken> | undefined = undefined;

  /** The same object for the same ordinal and the same text around it. A new one has no `token` yet. */
  tokenFor(ordinal: number, before: string, after: string): CounterToken {
    this.byKey ??= new Map(this.tokens.map((made) => [keyOf(made.ordinal, made.before, made.after), made]));
    const key = keyOf(ordinal, before, after);
    let made = this.byKey.get(key);
    if (made === undefined) {
      made = new CounterToken(this, ordinal, before, after);
      this.byKey.set(key, made);
      this.tokens.push(made);
    }
    return made;
  }
}

function keyOf(ordinal: number, before: string, after: string): string {
  return `${before}\n${ordinal}\n${after}`;
}

/** Spelt `before`, then the value that the use number `ordinal` of its scope has in this unit, then `after`. */
export class CounterToken implements Placeholder {
  token: Token = NO_TOKEN;
  private readonly beforeHash: number;

  constructor(
    readonly scope: CounterScope,
    readonly ordinal: number,
    readonly before: string,
    readonly after: string,
  ) {
    this.beforeHash = hashText(before);
  }

  text(): string {
    return this.before + (this.scope.base + this.ordinal) + this.after;
  }

  hash(): number {
    return hashText(this.after, hashNumber(this.scope.base + this.ordinal, this.beforeHash));
  }
}

/** The scopes of one place in a header: one for each time that a unit comes by and uses the counter. */
export class CounterSite {
  private unit = 0;
  private used = 0;

  constructor(readonly scopes: CounterScope[] = []) {}

  nextScope(unit: number): CounterScope {
    if (this.unit !== unit) {
      this.unit = unit;
      this.used = 0;
    }
    this.scopes[this.used] ??= new CounterScope();
    return this.scopes[this.used];
  }

  take(): void {
    this.used++;
  }
}

/** What a stretch did with the counter. */
export interface CounterEffects {
  readonly site: CounterSite;
  readonly scope: CounterScope;
  readonly uses: number;
  /** The value that the counter must start at, or -1 for any. */
  readonly requiredBase: number;
  /**
   * The identifiers that it pasted from the counter. A replay is wrong if one of them now spells the name of a macro.
   */
  readonly names: readonly Placeholder[];
}

/** The counter of the current unit, and what the current stretch has done with it. */
export class Counter {
  private unit = 0;
  private usesPlaceholders = false;
  private value = 0;

  private site = new CounterSite();
  private uses = 0;
  private readsAtStart = 0;
  private names: Placeholder[] = [];

  constructor(
    private readonly spellings: Spellings,
    private readonly macros: MacroTable,
  ) {}

  beginUnit(usesPlaceholders: boolean): void {
    this.unit++;
    this.usesPlaceholders = usesPlaceholders;
    this.value = 0;
  }

  beginStretch(site: CounterSite): void {
    this.site = site;
    this.uses = 0;
    this.readsAtStart = this.spellings.placeholderReads;
    this.names = [];
  }

  /** Whether the current stretch may hold placeholders. */
  get isInUse(): boolean {
    return this.uses > 0;
  }

  endStretch(): CounterEffects | undefined {
    if (this.uses === 0) return undefined;
    const effects: CounterEffects = {
      site: this.site,
      scope: this.site.nextScope(this.unit),
      uses: this.uses,
      requiredBase: this.spellings.placeholderReads === this.readsAtStart ? -1 : this.value,
      names: [...new Set(this.names)],
    };
    this.apply(effects);
    return effects;
  }

  agreesWith({ site, scope, requiredBase, names }: CounterEffects): boolean {
    if (scope !== site.nextScope(this.unit) || (requiredBase >= 0 && requiredBase !== this.value)) return false;
    scope.base = this.value;
    return !names.some((name) => this.mayBeMacro(name));
  }

  apply({ site, uses }: CounterEffects): void {
    site.take();
    this.value += uses;
  }

  /** What `__COUNTER__` expands to. */
  next(): Token {
    if (!this.usesPlaceholders) return this.spellings.intern(String(this.value++), TokenKind.Number);
    const scope = this.site.nextScope(this.unit);
    scope.base = this.value;
    return this.tokenFor(TokenKind.Number, scope, this.uses++, "", "").token;
  }

  /** The token for `origin` with other text around its number. */
  extend({ scope, ordinal }: CounterToken, kind: TokenKind, before: string, after: string): Token {
    const made = this.tokenFor(kind, scope, ordinal, before, after);
    if (kind !== TokenKind.Identifier) return made.token;
    if (this.mayBeMacro(made)) return this.spellings.intern(this.spellings.text(made.token), kind);
    this.names.push(made);
    return made.token;
  }

  /** Any earlier definition counts, since the stretch itself may define the name before it pastes it. */
  private mayBeMacro(name: Placeholder): boolean {
    const twin = this.spellings.twinOf(name);
    return twin !== NO_TOKEN && this.macros.wasEverDefined(twin);
  }

  private tokenFor(kind: TokenKind, scope: CounterScope, ordinal: number, before: string, after: string): CounterToken {
    const made = scope.tokenFor(ordinal, before, after);
    if (made.token === NO_TOKEN) made.token = this.spellings.addPlaceholder(made, kind);
    return made;
  }
}
