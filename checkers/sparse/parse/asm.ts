import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { Punctuator } from "../lex/token.ts";
import { noteLinkage } from "./attributes.ts";
import { parseParenthesized } from "./expressions.ts";
import { Keyword } from "./keywords.ts";
import { useLabel } from "./labels.ts";
import type { Parser } from "./parser.ts";
import { atString, expectString, parseString } from "./strings.ts";
import { type Asm, type AsmOperand, type Declarator, type Label, Syntax } from "./syntax.ts";

const ASM_MODIFIERS = [Keyword.Volatile, Keyword.Inline, Keyword.Goto];

/** 'asm' modifier* '(' string (':' outputs (':' inputs (':' clobbers (':' labels)?)?)?)? ')' ';' */
export function parseAsmStatement(parser: Parser): Asm {
  const position = parser.position;
  const modifiers: Keyword[] = [];
  for (parser.advance(); ASM_MODIFIERS.includes(parser.keywordOf(parser.token)); parser.advance()) {
    const modifier = parser.keywordOf(parser.token);
    if (modifiers.includes(modifier)) parser.report(say.duplicateAsmModifier, parser.position);
    modifiers.push(modifier);
  }
  parser.expect(Punctuator.LeftParen, "after asm");
  const template = atString(parser) ? parseString(parser) : { value: expectString(parser, "inline asm") };
  const isBasic = parser.token === Punctuator.RightParen;
  const outputs = parseOperands(parser);
  const inputs = parseOperands(parser);
  const clobbers: string[] = [];
  if (parser.accept(Punctuator.Colon)) {
    do {
      if (atString(parser)) clobbers.push(parseString(parser).value);
    } while (parser.accept(Punctuator.Comma));
  }
  const labels: Label[] = [];
  if (modifiers.includes(Keyword.Goto) && parser.accept(Punctuator.Colon)) {
    do {
      if (parser.isIdentifier(parser.token)) labels.push(useLabel(parser, parser.position, "jump"));
    } while (parser.accept(Punctuator.Comma));
  }
  parser.expect(Punctuator.RightParen, "after asm");
  parser.expect(Punctuator.Semicolon, "at end of asm-statement");
  return { kind: Syntax.Asm, position, template, isBasic, outputs, inputs, clobbers, labels };
}

/** ':' (('[' identifier ']')? string '(' expression ')' ','?)* */
function parseOperands(parser: Parser): AsmOperand[] {
  const operands: AsmOperand[] = [];
  if (!parser.accept(Punctuator.Colon)) return operands;
  if (parser.token === Punctuator.Colon || parser.token === Punctuator.RightParen) return operands;
  do {
    let name = "";
    if (parser.at(Punctuator.LeftBracket) && parser.peek(2) === Punctuator.RightBracket) {
      name = parser.spellings.text(parser.peek());
      parser.moveTo(parser.index + 3);
    }
    const position = parser.position;
    const isValid = atString(parser);
    const constraint = expectString(parser, "asm constraint");
    const value = parseParenthesized(parser, "in asm parameter");
    if (isValid) operands.push({ name, constraint, position, value });
  } while (parser.accept(Punctuator.Comma));
  return operands;
}

/** 'asm' '(' string ')', which names a symbol or a register. */
export function parseAsmName(parser: Parser, declarator: Declarator): void {
  parser.advance();
  parser.expect(Punctuator.LeftParen, "after asm");
  const { position } = parser;
  if (parser.settings.compiles) noteLinkage(declarator, position, "asm", expectString(parser, "asm name"));
  else expectString(parser, "asm name");
  parser.expect(Punctuator.RightParen, "after asm");
}
