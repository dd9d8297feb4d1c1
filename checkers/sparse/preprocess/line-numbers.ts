/** `#line` and line markers. They change `__LINE__` and `__FILE__`; as in sparse, diagnostics keep to the text itself. */
import { directiveName } from "../lex/conditionals.ts";
import { DirectiveField, Word } from "../lex/marks.ts";
import type { Position } from "../lex/position.ts";
import { TokenKind } from "../lex/token.ts";
import type { SourceFile } from "./source-file.ts";
import type { Workbench } from "./workbench.ts";

export interface Renumbering {
  /** What is added to the number of a line. */
  readonly shift: number;
  /** As a string literal. */
  readonly fileName: string | undefined;
}

const filesWithDirective = new WeakMap<SourceFile, boolean>();

function hasLineDirective({ spellings, inclusion: { file } }: Workbench): boolean {
  let found = filesWithDirective.get(file);
  if (found === undefined) {
    const { tokens } = file.lexed;
    const line = spellings.identifier("line");
    found = false;
    for (
      let index = tokens.indexOf(Word.Directive);
      index >= 0 && !found;
      index = tokens.indexOf(Word.Directive, tokens[index + DirectiveField.NextLine])
    ) {
      const name = directiveName(tokens, index);
      found = name === line || spellings.kind(name) === TokenKind.Number;
    }
    filesWithDirective.set(file, found);
  }
  return found;
}

/** A recording does not know which `#line` came before it, so what asks is not replayed in a file that has any. */
export function currentRenumbering(bench: Workbench): Renumbering | undefined {
  if (hasLineDirective(bench)) bench.isRepeatable = false;
  return bench.inclusion.renumbering;
}

/** `operands` are the number, then perhaps a file's name and flags. `end` is the position of the end of the line. */
export function renumber(bench: Workbench, [number = "", name]: readonly string[], end: Position): void {
  const { inclusion } = bench;
  bench.isRepeatable = false;
  if (!/^\d[\d']*$/.test(number)) return;
  inclusion.renumbering = {
    shift: Number(number.replaceAll("'", "")) - inclusion.file.text.line(end),
    fileName: name?.startsWith('"') ? name : inclusion.renumbering?.fileName,
  };
}
