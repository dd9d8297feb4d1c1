/** What the declarations of a function or a static object say of its symbol, taken together. */
import type { Unit } from "../evaluate/unit.ts";
import type { Token } from "../lex/token.ts";
import { NO_ENTRY } from "../parse/file-scope.ts";
import { type Attributes, type Declarator, Syntax } from "../parse/syntax.ts";
import { hasGnuInlines } from "../preprocess/compiler-prelude.ts";
import type { Variable } from "../types/tree.ts";
import { Modifier } from "../types/type.ts";

function modifiersOf({ specifiers, modifiers }: Declarator): Modifier {
  return specifiers.modifiers | modifiers;
}

/** Those after a `*` count too, as in `void *__attribute__((weak)) f(void)`. */
function attributesOf(declarator: Declarator): Attributes[] {
  const found: Attributes[] = [declarator.specifiers, declarator];
  for (let step = declarator.derivation; step !== undefined; step = step.next) {
    if ("attributeNames" in step) found.push(step);
  }
  return found;
}

export class Linkage {
  readonly attributes: readonly Attributes[];

  constructor(
    private readonly unit: Unit,
    /** Those at file scope, the last first. */
    private readonly declarators: readonly Declarator[],
    inBlock?: Declarator,
  ) {
    this.attributes = [...declarators, ...(inBlock === undefined ? [] : [inBlock])].flatMap(attributesOf);
  }

  static ofName(unit: Unit, name: Token, inBlock?: Declarator): Linkage {
    const declarators: Declarator[] = [];
    for (let entry = unit.scope.find(name); entry !== NO_ENTRY; entry = unit.scope.before(entry)) {
      const declared = unit.scope.entry(entry);
      if (declared.kind === Syntax.Declarator && !declared.specifiers.isTypedef) declarators.push(declared);
    }
    return new Linkage(unit, declarators, inBlock);
  }

  static of(unit: Unit, variable: Variable): Linkage {
    const inBlock = unit.localDeclarators.get(variable);
    if (!hasLinkage(variable)) return new Linkage(unit, [], inBlock);
    return Linkage.ofName(unit, unit.sources.spellings.identifier(variable.name), inBlock);
  }

  has(attribute: string): boolean {
    return this.attributes.some(({ attributeNames }) => `${attributeNames} `.includes(` ${attribute} `));
  }

  /** Empty where the attribute has no argument. */
  argumentOf(attribute: string): string | undefined {
    return this.attributes.map(({ rare }) => rare?.linkage?.get(attribute)).find((text) => text !== undefined);
  }

  /** The symbol that this is a second name for. */
  get aliased(): string | undefined {
    return this.has("weakref") ? undefined : this.argumentOf("alias");
  }

  get isStatic(): boolean {
    return this.declarators.some((declarator) => modifiersOf(declarator) & (Modifier.Static | Modifier.Constexpr));
  }

  /** Something outside the C code uses it. */
  get isKept(): boolean {
    return ["used", "retain", "constructor", "destructor"].some((attribute) => this.has(attribute));
  }

  get isTentative(): boolean {
    return this.declarators.every(({ initializer }) => initializer === undefined);
  }

  get definesObject(): boolean {
    const isDeclaredOnly = this.isTentative && this.declarators.every((one) => modifiersOf(one) & Modifier.Extern);
    return !isDeclaredOnly && !this.has("weakref");
  }

  /** A body that is only there to be inlined leaves the function to another file. */
  get definesFunction(): boolean {
    const definition = this.declarators.find(({ body }) => body !== undefined);
    if (definition === undefined || this.isStatic) return definition !== undefined;
    const storage = (declarator: Declarator): Modifier => modifiersOf(declarator) & (Modifier.Extern | Modifier.Inline);
    if (!hasGnuInlines(this.unit.options) && !this.has("gnu_inline"))
      return this.declarators.some((declarator) => storage(declarator) !== Modifier.Inline);
    return (
      storage(definition) !== (Modifier.Extern | Modifier.Inline) ||
      this.declarators.some((declarator) => storage(declarator) === Modifier.Inline)
    );
  }
}

/** False for what is static within a block, and for strings and compound literals. */
export function hasLinkage({ name, modifiers }: Variable): boolean {
  return name !== "" && (modifiers & Modifier.TopLevel) !== 0;
}
