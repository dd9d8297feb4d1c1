import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { directiveName } from "../lex/conditionals.ts";
import { DirectiveField, Mark, Misplaced, Word } from "../lex/marks.ts";
import { TokenKind } from "../lex/token.ts";
import { ConditionEvaluator } from "./condition.ts";
import type { Workbench } from "./workbench.ts";

/**
 * The conditional directives. The lexer has linked each branch to the next, so there is no stack: an `#elif` or `#else`
 * that is reached from the text above it ends a live branch, and one that is reached by a link is a candidate.
 */
export class Branches {
  private readonly evaluator: ConditionEvaluator;

  constructor(private readonly bench: Workbench) {
    const { spellings, macros, operators, expander, diagnostics } = bench;
    this.evaluator = new ConditionEvaluator(
      spellings,
      macros,
      operators,
      expander,
      diagnostics,
      () => bench.unit.dialect,
    );
  }

  /** Returns the index at which the live text goes on. */
  follow(directive: number): number {
    const tokens = this.bench.expander.file.tokens;
    if (tokens[directive + DirectiveField.NextBranch] < 0) {
      this.reportMisplaced(directive);
      return tokens[directive + DirectiveField.NextLine];
    }
    const isChoosing = directiveName(tokens, directive) <= Word.Ifndef;
    let branch = directive;
    while (directiveName(tokens, branch) !== Word.Endif && !(isChoosing && this.holds(branch))) {
      branch = this.skip(branch);
      if (tokens[branch] === Word.EndOfFile) return branch;
    }
    return tokens[branch + DirectiveField.NextLine];
  }

  private holds(branch: number): boolean {
    const { expander, macros, spellings, diagnostics } = this.bench;
    const { tokens, positions } = expander.file;
    const word = directiveName(tokens, branch);
    if (word === Word.Else) return true;
    if (word === Word.If || word === Word.Elif) {
      expander.cursor = branch + DirectiveField.Operand;
      return this.evaluator.evaluate();
    }
    const name = tokens[branch + DirectiveField.Operand] & Mark.Token;
    if (spellings.kinds[name] !== TokenKind.Identifier) {
      diagnostics.report(messages.expectedIdentifier, positions[branch + DirectiveField.Name]);
      return false;
    }
    return macros.isDefined(name) === (word === Word.Ifdef || word === Word.Elifdef);
  }

  private skip(branch: number): number {
    const { tokens, branchesAfterElse } = this.bench.expander.file;
    const next = tokens[branch + DirectiveField.NextBranch];
    for (let index = 0; index < branchesAfterElse.length && branchesAfterElse[index] < next; index++) {
      if (branchesAfterElse[index] > branch) this.reportMisplaced(branchesAfterElse[index]);
    }
    return next;
  }

  private reportMisplaced(directive: number): void {
    const { expander, spellings, diagnostics } = this.bench;
    const { tokens, positions } = expander.file;
    const word = directiveName(tokens, directive);
    const position = positions[directive + DirectiveField.Name];
    if (word === Word.Endif) diagnostics.report(messages.unmatchedEndif, position);
    else if (tokens[directive + DirectiveField.NextBranch] === Misplaced.Unmatched) {
      diagnostics.report(messages.unmatchedBranch, position, spellings.text(word));
    } else diagnostics.report(messages.branchAfterElse, position, spellings.text(word));
  }
}
