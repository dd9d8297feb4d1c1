import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { directiveName } from "../lex/conditionals.ts";
import { DirectiveField, Mark } from "../lex/marks.ts";
import { NO_POSITION } from "../lex/position.ts";
import { markOf } from "../lex/provenance.ts";
import { type Token, TokenKind } from "../lex/token.ts";
import { areAlike, DefinitionParser } from "./definition.ts";
import { type Macro, MacroField, MacroFlag, NotMacro } from "./macro-table.ts";
import type { Workbench } from "./workbench.ts";

/** A directive leaves a stronger definition alone, and replaces a weaker one in silence. */
export const enum Strength {
  Weak = -1,
  Normal = 0,
  Strong = 1,
}

/** The directives that bind names. `directive` is the index of a `Word.Directive` in the current file. */
export class MacroDirectives {
  private readonly parser: DefinitionParser;

  constructor(private readonly bench: Workbench) {
    this.parser = new DefinitionParser(bench.spellings, bench.macros, bench.diagnostics);
  }

  define(directive: number, strength: Strength): void {
    const { macros, diagnostics, spellings } = this.bench;
    const file = this.bench.expander.file;
    const name = this.operand(directive);
    if (name === undefined) return;
    const nameIndex = directive + DirectiveField.Operand;
    const flags = strength === Strength.Normal ? 0 : strength === Strength.Weak ? MacroFlag.Weak : MacroFlag.Strong;
    const end = file.tokens[directive + DirectiveField.NextLine] - 1;
    const macro = this.parser.parse(file, nameIndex + 1, end, flags | markOf(this.bench.inclusion.provenance));
    if (macro === NotMacro.Undefined) return;
    const endPosition = file.positions[end - 1];
    this.bench.unit.macroExtents?.set(name, { name, position: file.positions[nameIndex], endPosition });
    const old = macros.lookUp(name);
    if (old === NotMacro.Undefined || this.strengthOf(old) < strength) {
      macros.bind(name, macro, file.positions[nameIndex]);
    } else if (old !== macro && this.strengthOf(old) === strength) {
      if (strength === Strength.Normal && !areAlike(macros.pool, old, macro)) {
        // Where a macro was defined is no part of what a stretch reads.
        this.bench.isRepeatable = false;
        diagnostics.report(messages.redefined, file.positions[nameIndex], spellings.text(name));
        diagnostics.note(macros.definedAt[name], "this was the original definition");
      }
      macros.bind(name, macro, NO_POSITION);
    }
  }

  undefine(directive: number, strength: Strength): void {
    const macros = this.bench.macros;
    const name = this.operand(directive);
    if (name === undefined) return;
    this.bench.unit.macroExtents?.delete(name);
    if (strength === Strength.Strong) {
      macros.bind(name, macros.internPlain(MacroFlag.Tombstone | MacroFlag.Strong, 0, []), NO_POSITION);
      return;
    }
    const old = macros.lookUp(name);
    if (old !== NotMacro.Undefined && this.strengthOf(old) !== Strength.Strong)
      macros.bind(name, NotMacro.Undefined, NO_POSITION);
  }

  private operand(directive: number): Token | undefined {
    const { spellings, diagnostics } = this.bench;
    const { tokens, positions } = this.bench.expander.file;
    const name = tokens[directive + DirectiveField.Operand] & Mark.Token;
    if (spellings.kinds[name] === TokenKind.Identifier) return name;
    const word = spellings.text(directiveName(tokens, directive)).replace(/^\w+_/, "");
    diagnostics.report(messages.expectedMacroName, positions[directive + DirectiveField.Name], word);
    return undefined;
  }

  private strengthOf(macro: Macro): Strength {
    const flags = this.bench.macros.pool[macro + MacroField.Flags];
    if ((flags & MacroFlag.Weak) !== 0) return Strength.Weak;
    return (flags & MacroFlag.Strong) !== 0 ? Strength.Strong : Strength.Normal;
  }
}

/** Carries out `push_macro("name")` and `pop_macro("name")`, and passes over any other pragma. */
export function saveOrRestoreMacro(bench: Workbench, pragma: string): void {
  const [, action, text] = /^(push|pop)_macro ?\( ?"([A-Za-z_$][\w$]*)" ?\)$/.exec(pragma) ?? [];
  if (action === undefined) return;
  const { macros, spellings, unit } = bench;
  bench.isRepeatable = false;
  const name = spellings.identifier(text);
  macros.reserve();
  const saved = unit.savedMacros.get(name) ?? [];
  unit.savedMacros.set(name, saved);
  if (action === "push") saved.push(macros.lookUp(name));
  else if (saved.length > 0) macros.bind(name, saved.pop() as Macro, NO_POSITION);
}
