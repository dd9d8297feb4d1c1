/** Function bodies. */

import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { Punctuator, type Token } from "../lex/token.ts";
import { Modifier } from "../types/type.ts";
import { parseAttributes } from "./attributes.ts";
import { parseDeclarator } from "./declarators.ts";
import { parseConditional } from "./expressions.ts";
import { checkLabels, FunctionLabels } from "./labels.ts";
import type { Parser } from "./parser.ts";
import type { Meaning } from "./scope.ts";
import { parseSpecifiers } from "./specifiers.ts";
import { parseBlock } from "./statements.ts";
import { type Block, type Declarator, type FunctionDefinition, type FunctionDerivation, NO_NAME } from "./syntax.ts";

/** After the declarator: parameter-declaration* compound-statement */
export function parseFunctionDefinition(parser: Parser, declarator: Declarator, derivation: FunctionDerivation): void {
  const name = parser.spellings.text(declarator.name);
  const { modifiers } = declarator.specifiers;
  if (derivation.style === "names") {
    const { position, token } = parser;
    parseOldStyleParameters(parser, name, derivation);
    if (token !== Punctuator.LeftBrace) parser.report(say.oldStyleDefinition, position, name);
    if (parser.token !== Punctuator.LeftBrace) {
      parser.complain("expected function body");
      return;
    }
  }
  if (modifiers & Modifier.Extern && !(modifiers & Modifier.Inline)) {
    parser.report(say.externalDefinition, declarator.position, name);
  }
  const start = parser.index;
  const { errorCount } = parser;
  const block = parseBody(parser, declarator, derivation);
  // Most inline functions are never used, and their trees would fill the memory.
  const isDeferred = modifiers & Modifier.Inline && parser.labels === undefined && parser.errorCount === errorCount;
  declarator.body = {
    block: isDeferred ? undefined : block,
    tokens: parser.tokens.subarray(start, parser.index),
    positions: parser.positions.subarray(start, parser.index),
  };
}

function parseBody(parser: Parser, declarator: Declarator, derivation: FunctionDerivation): Block {
  const { labels: outerLabels, loopDepth, caseCount } = parser;
  const labels = new FunctionLabels();
  parser.labels = labels;
  parser.loopDepth = 0;
  parser.caseCount = -1;
  parser.scope.enter();
  for (const parameter of derivation.parameters) {
    if (parameter.name !== NO_NAME) parser.declare(parameter);
    else if (parser.settings.standard < 2023)
      parser.report(say.badDeclaration, parameter.position, "no identifier for function argument");
  }
  parser.scope.enter();
  const block = parseBlock(parser, "at end of function");
  parser.scope.leave();
  parser.scope.leave();
  checkLabels(parser, labels);
  if (labels.hasComputedGoto && labels.addressed.length === 0) {
    parser.report(say.noGotoTargets, declarator.position, parser.spellings.text(declarator.name));
  }
  parser.labels = outerLabels;
  parser.loopDepth = loopDepth;
  parser.caseCount = caseCount;
  return block;
}

/** The tree of a function's body. What is wrong in it was reported when it was first parsed. */
export function bodyOf(parser: Parser, declarator: Declarator, meaningOf: (name: Token) => Meaning): Block {
  const body = declarator.body as FunctionDefinition;
  if (body.block === undefined) {
    parser.begin(body.tokens, body.positions, declarator.position, meaningOf);
    body.block = parseBody(parser, declarator, declarator.derivation as FunctionDerivation);
  }
  return body.block;
}

function parseOldStyleParameters(parser: Parser, name: string, derivation: FunctionDerivation): void {
  const declared = new Map<Token, Declarator>();
  while (parser.beginsType(parser.token)) {
    const specifiers = parseSpecifiers(parser);
    do {
      const parameter = parseDeclarator(parser, specifiers, "named");
      if (parser.accept(Punctuator.Colon)) {
        parseConditional(parser);
        parser.report(say.badDeclaration, specifiers.position, `bitfield in K&R declaration of '${name}'`);
      }
      parseAttributes(parser, parameter);
      parameter.isParameter = true;
      declared.set(parameter.name, parameter);
    } while (parser.accept(Punctuator.Comma));
    if (!parser.accept(Punctuator.Semicolon)) {
      parser.complain("expected ';' at end of parameter declaration");
      break;
    }
  }
  derivation.parameters = derivation.parameters.map((named) => {
    const parameter = declared.get(named.name);
    declared.delete(named.name);
    if (parameter === undefined)
      parser.report(say.missingParameterType, named.position, parser.spellings.text(named.name));
    return parameter ?? named;
  });
  for (const { name: stray, position } of declared.values()) {
    parser.report(
      say.doubtfulDeclaration,
      position,
      `nonsensical parameter declaration '${parser.spellings.text(stray)}'`,
    );
  }
}
