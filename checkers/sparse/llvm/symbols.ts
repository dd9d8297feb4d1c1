/** The names of a module's functions and static objects. Asking for one puts it on the list of what must be printed. */
import { isBuiltin } from "../evaluate/builtin-signatures.ts";
import { globalVariable } from "../evaluate/names.ts";
import type { Unit } from "../evaluate/unit.ts";
import type { Label, Variable } from "../types/tree.ts";
import { Modifier, TypeKind } from "../types/type.ts";
import { libraryName } from "./builtins.ts";
import { hasLinkage, Linkage } from "./linkage.ts";
import { globalName } from "./literals.ts";
import { refuse } from "./refusal.ts";

export interface GlobalSymbol {
  readonly variable: Variable;
  /** As the linker sees it. */
  readonly name: string;
  readonly linkage: Linkage;
  readonly isDefined: boolean;
  readonly isWeak: boolean;
}

export class Symbols {
  /** In the order of their first use. It grows while it is walked. */
  readonly used = new Map<Variable, GlobalSymbol>();
  /** From a name to the line that declares it, which is left out if the module turns out to define it. */
  readonly declarations = new Map<string, string>();
  /** The addresses of the labels in the functions so far, which their static variables may hold. */
  readonly labels = new Map<Label, string>();
  /** `#pragma weak` and `#pragma redefine_extname`. */
  private readonly weakNames = new Set<string>();
  private readonly newNames = new Map<string, string>();

  constructor(private readonly unit: Unit) {}

  heedPragma(line: string): boolean {
    const [, weak, old, renamed] = /^#pragma (?:weak (\w+)|redefine_extname (\w+) (\w+))$/.exec(line) ?? [];
    if (weak !== undefined) {
      this.weakNames.add(weak);
      // `fold` must know that it may be absent, or have another value.
      const variable = globalVariable(this.unit, weak);
      if (variable !== undefined) variable.modifiers |= Modifier.Weak;
    }
    if (old !== undefined) this.newNames.set(old, renamed);
    return (weak ?? old) !== undefined;
  }

  addressOf(variable: Variable): string {
    return globalName(this.symbolOf(variable).name);
  }

  symbolOf(variable: Variable): GlobalSymbol {
    const symbol = this.used.get(variable) ?? this.describe(variable);
    this.used.set(variable, symbol);
    return symbol;
  }

  private describe(variable: Variable): GlobalSymbol {
    const linkage = Linkage.of(this.unit, variable);
    const isFunction = variable.type.kind === TypeKind.Function;
    const written = linkage.argumentOf("asm");
    if (!hasLinkage(variable)) {
      if (isFunction) refuse(`the nested function '${variable.name}'`, variable.position);
      return {
        variable,
        name: written ?? `${variable.name || ".object"}.${this.used.size}`,
        linkage,
        isDefined: true,
        isWeak: false,
      };
    }
    if (isFunction && isBuiltin(variable))
      return { variable, name: libraryName(variable.name), linkage, isDefined: false, isWeak: false };
    const referred = linkage.has("weakref") ? linkage.argumentOf("weakref") || linkage.argumentOf("alias") : undefined;
    return {
      variable,
      name: referred ?? written ?? this.newNames.get(variable.name) ?? variable.name,
      linkage,
      isDefined: linkage.aliased !== undefined || (isFunction ? linkage.definesFunction : linkage.definesObject),
      isWeak: referred !== undefined || linkage.has("weak") || this.weakNames.has(variable.name),
    };
  }
}
