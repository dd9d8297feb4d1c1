/** `--emit=llvm`: prints what a unit defines, and then whatever that turns out to refer to. */
import { cannotCompile } from "../diagnostics/back-end.ts";
import type { Definition } from "../evaluate/declarations.ts";
import { inlineBody } from "../evaluate/functions.ts";
import { globalEntity, globalVariable } from "../evaluate/names.ts";
import type { Unit } from "../evaluate/unit.ts";
import { foldStatic } from "../fold/variables.ts";
import type { Position } from "../lex/position.ts";
import { Syntax } from "../parse/syntax.ts";
import type { FunctionBody, Variable } from "../types/tree.ts";
import { Modifier, TypeKind } from "../types/type.ts";
import { GlobalPrinter } from "./globals.ts";
import { Linkage } from "./linkage.ts";
import { globalName, quoted } from "./literals.ts";
import { lower } from "./lower.ts";
import { MODULE_HEADER } from "./machine.ts";
import { Refusal, refuse } from "./refusal.ts";
import { type GlobalSymbol, Symbols } from "./symbols.ts";

const DEFAULT_PRIORITY = "65535";

class ModulePrinter {
  private readonly symbols: Symbols;
  private readonly globals: GlobalPrinter;
  private readonly bodies = new Map<Variable, FunctionBody | undefined>();
  /** The text of each definition, by its name. */
  private readonly objects = new Map<string, string>();
  private readonly functions = new Map<string, string>();
  private readonly refusals: Refusal[] = [];

  constructor(private readonly unit: Unit) {
    this.symbols = new Symbols(unit);
    this.globals = new GlobalPrinter(unit, this.symbols);
  }

  /** Empty after an error. */
  print(definitions: readonly Definition[], inMainFile: (position: Position) => boolean): string {
    const { unit, symbols } = this;
    if (this.hasErrors()) return "";
    for (const { text, isPragma, owner } of unit.verbatim) {
      if (isPragma && !symbols.heedPragma(text)) this.refusals.push(new Refusal(`'${text}'`, owner));
    }
    this.attempt(0, () => this.findRoots(inMainFile));
    for (const { variable, body } of definitions) {
      if (body !== undefined) this.bodies.set(variable, body);
      else foldStatic(unit.folder, variable);
    }
    for (const symbol of symbols.used.values()) this.attempt(symbol.variable.position, () => this.add(symbol));
    const lists = [
      this.listOf("constructor", "llvm.global_ctors"),
      this.listOf("destructor", "llvm.global_dtors"),
      this.keptList(),
    ];
    if (this.hasErrors()) return "";
    for (const { position, message } of this.refusals) unit.report(cannotCompile, position as Position, message);
    const declared = [...symbols.declarations].filter(([name]) => !this.objects.has(name) && !this.functions.has(name));
    const sections = [
      MODULE_HEADER,
      unit.verbatim.flatMap(({ text, isPragma }) => (isPragma ? [] : `module asm ${quoted(text)}`)).join("\n"),
      [...this.objects.values(), ...lists.flat()].join("\n"),
      ...this.functions.values(),
      declared.map(([, line]) => line).join("\n"),
    ];
    return this.refusals.length > 0 ? "" : `${sections.filter(Boolean).join("\n\n")}\n`;
  }

  private hasErrors(): boolean {
    const { diagnostics, options } = this.unit;
    return diagnostics.items.some(
      ({ kind }) => kind.severity === "error" && (!kind.flag || options.warnings.has(kind.flag)),
    );
  }

  private attempt(position: Position, work: () => void): void {
    this.unit.diagnostics.owner = position;
    try {
      work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      error.position ||= position;
      this.refusals.push(error);
    }
  }

  /** All that is defined, but for what is static and inline, or static and in a header, which waits to be used. */
  private findRoots(inMainFile: (position: Position) => boolean): void {
    const { unit } = this;
    for (let entry = 1; entry <= unit.scope.count; entry++) {
      const declarator = unit.scope.entry(entry);
      if (declarator.kind !== Syntax.Declarator || declarator.specifiers.isTypedef) continue;
      const linkage = Linkage.ofName(unit, declarator.name);
      const isFunction = declarator.derivation?.kind === Syntax.Function;
      if (linkage.aliased === undefined && !(isFunction ? linkage.definesFunction : linkage.definesObject)) continue;
      const isOptional = declarator.specifiers.modifiers & Modifier.Inline || !inMainFile(declarator.position);
      if (linkage.isStatic && isOptional && !linkage.isKept) continue;
      const variable = globalEntity(unit, entry)?.variable as Variable;
      // What can be reached by another way than its name may not keep its first value.
      const exposed = [
        linkage.isKept ? variable : undefined,
        linkage.aliased === undefined ? undefined : globalVariable(unit, linkage.aliased),
      ];
      for (const other of exposed) if (other !== undefined) other.modifiers |= Modifier.Addressable;
      this.symbols.symbolOf(variable);
    }
  }

  private add(symbol: GlobalSymbol): void {
    const { unit, globals, objects, functions } = this;
    const { declarations } = this.symbols;
    const { variable, name, linkage, isDefined, isWeak } = symbol;
    if (variable.modifiers & Modifier.Register) refuse(`the register variable '${variable.name}'`);
    if (!isDefined) {
      if (!isWeak || !declarations.has(name)) declarations.set(name, globals.declaration(symbol));
    } else if (objects.has(name) || functions.has(name)) {
      refuse(`a second definition of the symbol '${name}'`);
    } else if (linkage.aliased !== undefined) {
      objects.set(name, globals.alias(symbol, linkage.aliased));
    } else if (variable.type.kind === TypeKind.Function) {
      const body = this.bodies.get(variable) ?? (inlineBody(unit, variable) as FunctionBody);
      functions.set(name, globals.function(symbol, lower(unit, body)));
    } else {
      objects.set(name, globals.object(symbol));
    }
  }

  private defined(): GlobalSymbol[] {
    return [...this.symbols.used.values()].filter(({ isDefined }) => isDefined);
  }

  private listOf(attribute: string, name: string): string[] {
    const entries = this.defined().flatMap(({ linkage, name: own, variable }) => {
      const priority = linkage.argumentOf(attribute);
      if (priority === undefined) return [];
      if (!/^(?:[1-9]\d*)?$/.test(priority))
        this.refusals.push(new Refusal("a priority that is not a decimal number", variable.position));
      return `{ i32, ptr, ptr } { i32 ${priority || DEFAULT_PRIORITY}, ptr ${globalName(own)}, ptr null }`;
    });
    return entries.length === 0
      ? []
      : [`@${name} = appending global [${entries.length} x { i32, ptr, ptr }] [${entries.join(", ")}]`];
  }

  private keptList(): string[] {
    const entries = this.defined().flatMap(({ linkage, name }) => (linkage.isKept ? `ptr ${globalName(name)}` : []));
    const list = `[${entries.length} x ptr] [${entries.join(", ")}]`;
    return entries.length === 0 ? [] : [`@llvm.compiler.used = appending global ${list}, section "llvm.metadata"`];
  }
}

export function printModule(
  unit: Unit,
  definitions: readonly Definition[],
  inMainFile: (position: Position) => boolean,
): string {
  return new ModulePrinter(unit).print(definitions, inMainFile);
}
