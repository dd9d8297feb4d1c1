import { DirectiveField, Mark, Misplaced, Word } from "./marks.ts";
import type { Token } from "./token.ts";

/** How the conditional directives of one file nest, which no macro can change. */
export interface ConditionalStructure {
  /** The macro whose being defined makes the whole file empty, or 0. */
  readonly guard: Token;
  /** Indexes of the branches that follow an `#else`: errors even in skipped text. */
  readonly branchesAfterElse: readonly number[];
  /** The index of the innermost conditional that has no `#endif`, or -1. */
  readonly unterminated: number;
}

/** Fills in `DirectiveField.NextBranch`, so that a dead branch is skipped in one step. */
export function linkConditionals(tokens: Int32Array, conditionals: readonly number[]): ConditionalStructure {
  const open: number[] = [];
  const branchesAfterElse: number[] = [];
  for (const index of conditionals) {
    const name = directiveName(tokens, index);
    if (name <= Word.Ifndef) {
      open.push(index);
    } else if (open.length === 0) {
      tokens[index + DirectiveField.NextBranch] = Misplaced.Unmatched;
    } else if (name !== Word.Endif && directiveName(tokens, open[open.length - 1]) === Word.Else) {
      tokens[index + DirectiveField.NextBranch] = Misplaced.AfterElse;
      branchesAfterElse.push(index);
    } else {
      tokens[(open.pop() as number) + DirectiveField.NextBranch] = index;
      if (name !== Word.Endif) open.push(index);
    }
  }
  for (const index of open) tokens[index + DirectiveField.NextBranch] = tokens.length - 1;
  const wellFormed = open.length === 0 && branchesAfterElse.length === 0;
  return { guard: wellFormed ? findGuard(tokens) : 0, branchesAfterElse, unterminated: open.at(-1) ?? -1 };
}

export function directiveName(tokens: Int32Array, directive: number): Token {
  return tokens[directive + DirectiveField.Name] & Mark.Token;
}

function findGuard(tokens: Int32Array): Token {
  if (tokens[0] !== Word.Directive || directiveName(tokens, 0) !== Word.Ifndef) return 0;
  const name = tokens[DirectiveField.Operand] & Mark.Token;
  const last = tokens[DirectiveField.NextBranch];
  if (name <= Word.EndOfFile || directiveName(tokens, last) !== Word.Endif) return 0;
  return tokens[last + DirectiveField.NextLine] === tokens.length - 1 ? name : 0;
}
