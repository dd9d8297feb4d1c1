import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { PUNCTUATOR_BY_TEXT } from "../lex/characters.ts";
import { directiveName } from "../lex/conditionals.ts";
import { fromByteText } from "../lex/encoding.ts";
import { DirectiveField, Mark, Word } from "../lex/marks.ts";
import type { Position } from "../lex/position.ts";
import { NO_TOKEN } from "../lex/spellings.ts";
import { type Token, TokenKind } from "../lex/token.ts";
import { splitIncludePaths } from "../options/options.ts";
import { declarationsForHeader } from "../targets/builtin-declarations.ts";
import { Branches } from "./branches.ts";
import { pragmaToken } from "./builtin-macros.ts";
import { embed } from "./embed.ts";
import { parseHeaderName } from "./header-name.ts";
import { renumber } from "./line-numbers.ts";
import { MacroDirectives, Strength, saveOrRestoreMacro } from "./macro-directives.ts";
import type { Handover } from "./stretch.ts";
import type { Workbench } from "./workbench.ts";

/** sparse's own directives for the include path, each of which takes a folder. */
const PATH_DIRECTIVES: ReadonlyMap<string, "angled" | "system" | "standard" | "after"> = new Map([
  ["add_include", "angled"],
  ["add_isystem", "system"],
  ["add_system", "standard"],
  ["add_dirafter", "after"],
]);

/** How kernel sources say that they hide a file from sparse. */
const CHECKING_DISABLED = "Sparse checking disabled for this file";

/** Carries out the directive at the expander's cursor, and moves the cursor to the live text after it. */
export class Directives {
  private readonly branches: Branches;
  private readonly definitions: MacroDirectives;

  constructor(private readonly bench: Workbench) {
    this.branches = new Branches(bench);
    this.definitions = new MacroDirectives(bench);
  }

  run(): Handover | undefined {
    const expander = this.bench.expander;
    const directive = expander.cursor;
    const tokens = expander.file.tokens;
    const word = directiveName(tokens, directive);
    let handover: Handover | undefined;
    if (isConditional(word)) {
      expander.cursor = this.branches.follow(directive);
      return undefined;
    }
    if (word === Word.Define) this.definitions.define(directive, Strength.Normal);
    else if (word === Word.Undef) this.definitions.undefine(directive, Strength.Normal);
    else if (word === Word.Include || word === Word.IncludeNext)
      handover = this.include(directive, word === Word.IncludeNext);
    else if (word !== Word.EndOfLine) handover = this.runRare(directive, word);
    expander.cursor = tokens[directive + DirectiveField.NextLine];
    return handover;
  }

  /** For a directive among the arguments of a macro. sparse complains of each, until one of them expands a macro. */
  runInArguments(): void {
    const { expander, diagnostics } = this.bench;
    const { tokens, positions } = expander.file;
    const directive = expander.cursor;
    const isBranch = isConditional(directiveName(tokens, directive));
    if (!expander.hasExpandedInArguments) {
      diagnostics.report(
        isBranch ? messages.conditionalInArguments : messages.directiveInArguments,
        positions[directive],
      );
    }
    const handover = this.run();
    if (typeof handover === "object") diagnostics.report(messages.includeInArguments, handover.position);
    if (expander.hasExpandedInArguments) return;
    // The text that a conditional has skipped.
    for (let index = tokens[directive + DirectiveField.NextLine]; index < expander.cursor; index++) {
      if (tokens[index] !== Word.Directive) continue;
      if (isConditional(directiveName(tokens, index)))
        diagnostics.report(messages.conditionalInArguments, positions[index]);
      index = tokens[index + DirectiveField.NextLine] - 1;
    }
  }

  private expandedFrom(first: number): number[] {
    const { expander } = this.bench;
    const tokens: number[] = [];
    expander.cursor = first;
    for (let marked = expander.takeExpanded(); marked !== Word.EndOfLine; marked = expander.takeExpanded())
      tokens.push(marked);
    return tokens;
  }

  private line(directive: number, field: DirectiveField): void {
    const { spellings, expander } = this.bench;
    const { tokens, positions } = expander.file;
    const operands = this.expandedFrom(directive + field).map((marked) => spellings.text(marked & Mark.Token));
    renumber(this.bench, operands, positions[tokens[directive + DirectiveField.NextLine] - 1]);
  }

  private include(directive: number, isNext: boolean): Handover | undefined {
    const expander = this.bench.expander;
    const first = directive + DirectiveField.Operand;
    const tokens = this.expandedFrom(first);
    const isAngled = this.bench.spellings.text(expander.file.tokens[first] & Mark.Token).startsWith("<");
    const position = tokens.length === 0 ? expander.file.positions[first - 1] : expander.file.positions[first];
    // sparse points at the name, not at the bracket.
    return parseHeaderName(this.bench, tokens, isNext, isAngled ? position + 1 : position);
  }

  private runRare(directive: number, word: Token): Handover | undefined {
    const { spellings, diagnostics, expander } = this.bench;
    const position = expander.file.positions[directive + DirectiveField.Name];
    const name = spellings.text(word);
    const rest = (): string => this.textFrom(directive, DirectiveField.Operand);
    switch (name) {
      case "pragma":
        return this.pragma(rest());
      case "weak_define":
      case "strong_define":
        this.definitions.define(directive, name === "weak_define" ? Strength.Weak : Strength.Strong);
        break;
      case "strong_undef":
        this.definitions.undefine(directive, Strength.Strong);
        break;
      case "error":
        diagnostics.report(messages.errorDirective, position, rest());
        break;
      case "warning":
        diagnostics.report(
          rest().includes(CHECKING_DISABLED) ? messages.checkingDisabled : messages.warningDirective,
          position,
          rest(),
        );
        break;
      case "embed":
        embed(this.bench, this.expandedFrom(directive + DirectiveField.Operand), position);
        break;
      case "line":
        this.line(directive, DirectiveField.Operand);
        break;
      case "ident":
      case "sccs":
        break;
      default:
        if (spellings.kind(word) === TokenKind.Number) this.line(directive, DirectiveField.Name);
        else if (!this.changePaths(name, rest(), position))
          diagnostics.report(messages.unknownDirective, position, this.textFrom(directive, DirectiveField.Name));
    }
    return undefined;
  }

  private pragma(words: string): Handover | undefined {
    const { spellings, macros, stacks, unit } = this.bench;
    if (words === "once") return "once";
    saveOrRestoreMacro(this.bench, words);
    const token = pragmaToken(this.bench, words);
    if (token !== NO_TOKEN) stacks.append(token);
    const header = unit.keepsPragmas ? undefined : /^GCC (?:aarch64|arm) "(.*)"$/.exec(words)?.[1];
    for (const text of declarationsForHeader(header ?? "").match(/\w+|\S/g) ?? []) {
      const kind = /^\d/.test(text) ? TokenKind.Number : TokenKind.Identifier;
      stacks.append(PUNCTUATOR_BY_TEXT.get(text) ?? spellings.intern(text, kind));
    }
    macros.reserve();
    return undefined;
  }

  /** Returns whether `name` is a directive for the include path. */
  private changePaths(name: string, operand: string, position: Position): boolean {
    const search = this.bench.unit.search;
    const group = PATH_DIRECTIVES.get(name);
    if (name === "nostdinc") search.paths = { ...search.paths, standard: [] };
    else if (name === "split_include") search.paths = splitIncludePaths(search.paths);
    else if (group === undefined) return false;
    else if (!/^"[^"]*"$/.test(operand)) this.bench.diagnostics.report(messages.expectedPath, position);
    else search.paths = { ...search.paths, [group]: [...search.paths[group], fromByteText(operand.slice(1, -1))] };
    this.bench.isRepeatable = false;
    return true;
  }

  private textFrom(directive: number, field: DirectiveField): string {
    const tokens = this.bench.expander.file.tokens;
    return this.bench.operators.show(tokens, directive + field, tokens[directive + DirectiveField.NextLine] - 1);
  }
}

function isConditional(word: Token): boolean {
  return word >= Word.If && word <= Word.Endif;
}
