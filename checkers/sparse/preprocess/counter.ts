/**
 * `__COUNTER__` without its value. The value differs in every unit, yet nearly always ends up inside a made-up name
 * that only has to be unique. So it expands to a placeholder that is the same whenever the stretch is, and names pasted
 * from it keep the placeholder; true numbers are put into diagnostics at the end. A stretch that needs the value itself
 * (as a number, in a string, in an `#if`) is reused only where the counter starts at the same value.
 */
import { hashText, NO_TOKEN, type Spellings } from "../lex/spellings.ts";
import { type Token, TokenKind } from "../lex/token.ts";

/** Not a byte, so no source text has it. */
const FENCE = "\ue000";
const PLACEHOLDERS = /\ue000(\d+)\ue000/g;

/** The uses of the counter in one pass over one stretch. */
export class CounterScope {
  /** The value of its first use in the current unit. */
  base = 0;
  readonly numbers: Placeholder[] = [];
}

/** A token that is spelt `before`, then the value of one use of the counter, then `after`. */
export interface Placeholder {
  readonly token: Token;
  readonly before: string;
  readonly beforeHash: number;
  readonly after: string;
  readonly scope: CounterScope;
  readonly ordinal: number;
  /** The placeholders that pasting onto this one has made, by their text. */
  derived: Map<string, Placeholder> | undefined;
  /** False for a name that was only a step on the way to a longer one. */
  reachesParser: boolean;
}

/** The scopes of one place in a header: one for each time that a unit comes by and uses the counter. */
export class CounterSite {
  private readonly scopes: CounterScope[] = [];
  private unit = 0;
  private used = 0;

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
  readonly scope: CounterScope;
  readonly uses: number;
  /** The value that the counter must start at, or -1 for any. */
  readonly requiredBase: number;
  readonly names: readonly Placeholder[];
}

export class Counter {
  private readonly placeholders = new Map<Token, Placeholder>();
  private unit = 0;
  private isAbstract = false;
  private value = 0;
  private unitNames: (readonly Placeholder[])[] = [];

  private site = new CounterSite();
  private uses = 0;
  private wasRevealed = false;
  private names: Placeholder[] = [];

  constructor(private readonly spellings: Spellings) {}

  beginUnit(isAbstract: boolean): void {
    this.unit++;
    this.isAbstract = isAbstract;
    this.value = 0;
    this.unitNames = [];
  }

  beginStretch(site: CounterSite): void {
    this.site = site;
    this.uses = 0;
    this.wasRevealed = false;
  }

  /** Whether the current stretch may hold placeholders. */
  get isInUse(): boolean {
    return this.uses > 0;
  }

  endStretch(): CounterEffects | undefined {
    if (this.uses === 0) return undefined;
    const effects: CounterEffects = {
      scope: this.site.nextScope(this.unit),
      uses: this.uses,
      requiredBase: this.wasRevealed ? this.value : -1,
      names: this.names,
    };
    this.names = [];
    this.apply(this.site, effects);
    return effects;
  }

  agreesWith(site: CounterSite, effects: CounterEffects): boolean {
    return (
      effects.scope === site.nextScope(this.unit) && (effects.requiredBase < 0 || effects.requiredBase === this.value)
    );
  }

  apply(site: CounterSite, effects: CounterEffects): void {
    site.take();
    effects.scope.base = this.value;
    this.value += effects.uses;
    this.unitNames.push(effects.names);
  }

  /** What `__COUNTER__` expands to. */
  next(): Token {
    if (!this.isAbstract) return this.spellings.intern(String(this.value++), TokenKind.Number);
    const scope = this.site.nextScope(this.unit);
    const ordinal = this.uses++;
    scope.base = this.value;
    scope.numbers[ordinal] ??= this.create(TokenKind.Number, "", "", scope, ordinal);
    return scope.numbers[ordinal].token;
  }

  placeholder(token: Token): Placeholder | undefined {
    return this.spellings.isListed(token) ? undefined : this.placeholders.get(token);
  }

  /** The token for `origin` with more text around its number. */
  extend(origin: Placeholder, kind: TokenKind, before: string, after: string): Token {
    const root = origin.scope.numbers[origin.ordinal];
    const key = before + FENCE + after;
    root.derived ??= new Map();
    let placeholder = root.derived.get(key);
    if (placeholder === undefined) {
      placeholder = this.create(kind, before, after, origin.scope, origin.ordinal);
      root.derived.set(key, placeholder);
    }
    if (kind === TokenKind.Identifier) this.names.push(placeholder);
    return placeholder.token;
  }

  /** The true text of any token. For a placeholder, this ties the stretch to the counter's value. */
  reveal(token: Token): string {
    const placeholder = this.placeholder(token);
    if (placeholder === undefined) return this.spellings.text(token);
    this.wasRevealed = true;
    return spell(placeholder);
  }

  /** Puts the current unit's numbers into a diagnostic's text. */
  substitute(text: string): string {
    if (!text.includes(FENCE)) return text;
    return text.replace(PLACEHOLDERS, (_, token: string) => {
      const { scope, ordinal } = this.placeholders.get(Number(token)) as Placeholder;
      return String(scope.base + ordinal);
    });
  }

  /** Whether some placeholder of the unit stands for a name that may also be spelt another way, which voids the unit. */
  hasCollision(wasEverMacro: (name: Token) => boolean): boolean {
    const seen = new Map<number, Placeholder>();
    for (const names of this.unitNames) {
      for (const name of names) {
        const hash = hashText(name.after, hashText(String(name.scope.base + name.ordinal), name.beforeHash));
        const twin = this.spellings.find(hash, () => spell(name));
        if (twin !== NO_TOKEN && (name.reachesParser || wasEverMacro(twin))) return true;
        if (!name.reachesParser) continue;
        // Spellings that merely hash alike take the next free key.
        let key = hash;
        for (let other = seen.get(key); other !== undefined && other !== name; other = seen.get(++key)) {
          if (spell(other) === spell(name)) return true;
        }
        seen.set(key, name);
      }
    }
    return false;
  }

  private create(kind: TokenKind, before: string, after: string, scope: CounterScope, ordinal: number): Placeholder {
    const token = this.spellings.unlisted(before + FENCE + this.spellings.count + FENCE + after, kind);
    const placeholder = {
      token,
      before,
      beforeHash: hashText(before),
      after,
      scope,
      ordinal,
      derived: undefined,
      reachesParser: false,
    };
    this.placeholders.set(token, placeholder);
    return placeholder;
  }
}

function spell({ before, scope, ordinal, after }: Placeholder): string {
  return before + (scope.base + ordinal) + after;
}
