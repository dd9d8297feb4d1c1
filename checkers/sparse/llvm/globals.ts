/** The text that declares or defines one symbol. */

import { globalVariable } from "../evaluate/names.ts";
import { requestedAlignment } from "../evaluate/type-attributes.ts";
import type { Unit } from "../evaluate/unit.ts";
import { foldStatic } from "../fold/variables.ts";
import type { Procedure } from "../ir/procedure.ts";
import { ExpressionKind } from "../types/tree.ts";
import { byteSize, Modifier, preferredAlignmentOf, signatureOf, TypeKind, targetOf } from "../types/type.ts";
import { conventionOf, header } from "./calls.ts";
import { initialData } from "./data.ts";
import { alignmentOfObject, type FunctionContext, translateFunction } from "./function.ts";
import { hasLinkage } from "./linkage.ts";
import { globalName, quoted } from "./literals.ts";
import { mayHaveAvx } from "./machine.ts";
import { refuse } from "./refusal.ts";
import type { GlobalSymbol, Symbols } from "./symbols.ts";

const RETURNS_TWICE = /^_{0,2}(?:setjmp|sigsetjmp|savectx|vfork|getcontext)$/;

function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

export class GlobalPrinter {
  private readonly context: FunctionContext;
  private readonly flags: readonly string[];

  constructor(
    private readonly unit: Unit,
    private readonly symbols: Symbols,
  ) {
    this.flags = unit.options.compilerFlags;
    const isHosted = !this.flags.some((flag) => flag === "-ffreestanding" || flag.startsWith("-fno-builtin"));
    this.context = { symbols, hasAvx: mayHaveAvx(this.flags), isHosted };
  }

  /** Its linkage, visibility and storage. */
  private scopeOf({ variable, linkage, isDefined, isWeak }: GlobalSymbol, isCommon = false): string {
    const storage = variable.modifiers & Modifier.ThreadLocal ? "thread_local" : undefined;
    if (isDefined && (!hasLinkage(variable) || linkage.isStatic))
      return words(variable.name === "" ? "private" : "internal", storage);
    const byFlag = isDefined
      ? this.flags.findLast((flag) => flag.startsWith("-fvisibility="))?.split("=")[1]
      : undefined;
    const visibility = (linkage.argumentOf("visibility") ?? byFlag)?.replace("internal", "hidden");
    const binding = isWeak ? (isDefined ? "weak" : "extern_weak") : isCommon && "common";
    return words(binding, (visibility === "hidden" || visibility === "protected") && visibility, storage);
  }

  private sectionOf({ linkage }: GlobalSymbol): string | undefined {
    const section = linkage.argumentOf("section");
    return section && `section ${quoted(section)}`;
  }

  private alignmentAsked({ linkage }: GlobalSymbol): number {
    return Math.max(1, ...linkage.attributes.map(({ rare }) => requestedAlignment(this.unit, rare)));
  }

  declaration(symbol: GlobalSymbol): string {
    const { variable, name, linkage, isWeak } = symbol;
    const { type } = variable;
    if (type.kind !== TypeKind.Function) {
      const object = `global [${Math.max(byteSize(type), 0)} x i8], align 1`;
      return words(globalName(name), "=", !isWeak && "external", this.scopeOf(symbol), object);
    }
    // Each call has a type of its own, so any will do for a function that cannot be called.
    const isComplete = [targetOf(type), ...signatureOf(type).parameters].every((part) => byteSize(part) >= 0);
    const text = isComplete ? header(globalName(name), conventionOf(type, false)) : `void ${globalName(name)}()`;
    const returnsTwice = RETURNS_TWICE.test(variable.name) || linkage.has("returns_twice");
    return words("declare", this.scopeOf(symbol), text.replace(/ %[\w.]+/g, ""), returnsTwice && "returns_twice");
  }

  alias(symbol: GlobalSymbol, aliased: string): string {
    const variable = globalVariable(this.unit, aliased);
    const target = variable && this.symbols.symbolOf(variable);
    if (!target?.isDefined || target.name !== aliased || target === symbol)
      return refuse(`an alias for '${aliased}', which is not defined here`);
    const type =
      symbol.variable.type.kind === TypeKind.Function
        ? "void ()"
        : `[${Math.max(byteSize(target.variable.type), 0)} x i8]`;
    return words(globalName(symbol.name), "=", this.scopeOf(symbol), `alias ${type}, ptr ${globalName(aliased)}`);
  }

  object(symbol: GlobalSymbol): string {
    const { variable, name, linkage } = symbol;
    const { modifiers } = variable.type;
    foldStatic(this.unit.folder, variable);
    const { type, text } = initialData(variable, this.symbols);
    const section = this.sectionOf(symbol);
    const isString =
      variable.name === "" &&
      !(variable.modifiers & Modifier.TopLevel) &&
      variable.initializer?.kind === ExpressionKind.String;
    const mayBeCommon = linkage.isTentative && !section && !(variable.modifiers & Modifier.ThreadLocal);
    const isCommon =
      mayBeCommon &&
      (this.flags.findLast((flag) => /^-f(?:no-)?common$/.test(flag)) === "-fcommon" || linkage.has("common"));
    const isConstant = (modifiers & (Modifier.Const | Modifier.Volatile)) === Modifier.Const && !isCommon && !section;
    const kind = isString || isConstant ? "constant" : "global";
    // Objects in a section of their own are often walked as an array, so they get no more than they ask for.
    const alignment = Math.max(
      section ? preferredAlignmentOf(variable.type) : alignmentOfObject(variable),
      this.alignmentAsked(symbol),
    );
    const head = words(globalName(name), "=", this.scopeOf(symbol, isCommon), kind, type, text);
    return [head, section, `align ${alignment}`].filter(Boolean).join(", ");
  }

  function(symbol: GlobalSymbol, procedure: Procedure): string {
    const { variable, name, linkage } = symbol;
    const context = { ...this.context, hasAvx: this.context.hasAvx || linkage.has("target") };
    const full = conventionOf(variable.type, context.hasAvx);
    // `f()` says nothing of a function's parameters, but in its definition it has none.
    const takesMore = [...procedure.symbols.keys()].some((used) => used.name === "__builtin_sysv_va_start");
    if (takesMore && full.named === undefined) refuse("va_start in a function without variable arguments");
    const convention = full.named === 0 && !takesMore ? { ...full, named: undefined } : full;
    const alignment = this.alignmentAsked(symbol);
    const head = words(
      "define",
      this.scopeOf(symbol),
      header(globalName(name), convention),
      "uwtable",
      ...["noinline", "returns_twice"].filter((attribute) => linkage.has(attribute)),
      this.flags.includes("-fno-delete-null-pointer-checks") && "null_pointer_is_valid",
      !this.context.isHosted && '"no-builtins"',
      this.sectionOf(symbol),
      alignment > 1 && `align ${alignment}`,
    );
    return `${head} {\nentry:\n${translateFunction(procedure, convention, context)}\n}`;
  }
}
