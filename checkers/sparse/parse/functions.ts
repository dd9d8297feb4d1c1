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
import {
  type Block,
  type Declarator,
  type FunctionDefinition,
  type FunctionDerivation,
  NO_NAME,
  Syntax,
} from "./syntax.ts";

/** After the declarator: parameter-declaration* compound-statement */
export function parseFunctionDefinition(parser: Parser, declarator: Declarator, derivation: FunctionDerivation): void {
  const name = parser.spellings.text(declarator.name);
  const { modifiers } = declarator.specifiers;
  if (parser.token !== Punctuator.LeftBrace) {
    parseOldStyleParameters(parser, name, derivation);
    if (!parser.at(Punctuator.LeftBrace)) {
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
  const isDeferred =
    modifiers & Modifier.Inline &&
    parser.labels === undefined &&
    parser.errorCount === errorCount &&
    parser.packChanges.length === 0;
  declarator.body = {
    block: isDeferred ? undefined : block,
    tokens: parser.tokens.subarray(start, parser.index),
    positions: parser.positions.subarray(start, parser.index),
  };
}

/** `f(T)`, which has no parameter if `T` is void. Only the types can tell. */
export function isLoneTypedef([first, second]: readonly Declarator[]): boolean {
  return (
    second === undefined &&
    first.name === NO_NAME &&
    first.derivation === undefined &&
    first.specifiers.base.kind === Syntax.TypedefName
  );
}

function parseBody(parser: Parser, declarator: Declarator, derivation: FunctionDerivation): Block {
  const { labels: outerLabels, loopDepth, caseCount, functionName } = parser;
  parser.functionName = declarator.name;
  const labels = new FunctionLabels();
  parser.labels = labels;
  parser.loopDepth = 0;
  parser.caseCount = -1;
  parser.scope.enter();
  for (const parameter of derivation.parameters) {
    if (parameter.specifiers.implicit && parameter.derivation === undefined && parameter.name !== NO_NAME)
      parser.report(say.missingParameterType, parameter.position, parser.nameOf(parameter));
    if (parameter.name !== NO_NAME) parser.declare(parameter);
    else if (parser.settings.standard < 2023 && !isLoneTypedef(derivation.parameters))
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
  parser.functionName = functionName;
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

/** (specifiers declarator (',' declarator)* ';')+, which give their types to the parameters that were only named. */
function parseOldStyleParameters(parser: Parser, name: string, derivation: FunctionDerivation): void {
  const { tokens, index: start } = parser;
  // A bit-field there gets an error instead.
  if (!tokens.subarray(start, tokens.indexOf(Punctuator.LeftBrace, start)).includes(Punctuator.Colon))
    parser.report(say.oldStyleDefinition, parser.position, name);
  const declared: Declarator[] = [];
  let isEnded = true;
  while (isEnded && parser.beginsType(parser.token)) {
    const specifiers = parseSpecifiers(parser);
    do {
      const parameter = parseDeclarator(parser, specifiers, "named");
      if (parser.accept(Punctuator.Colon)) {
        parseConditional(parser);
        parser.report(say.badDeclaration, specifiers.position, `bitfield in K&R declaration of '${name}'`);
      }
      parseAttributes(parser, parameter);
      parameter.isParameter = true;
      declared.push(parameter);
    } while (parser.accept(Punctuator.Comma));
    isEnded = parser.accept(Punctuator.Semicolon);
  }
  if (!isEnded) parser.complain("expected ';' at end of parameter declaration");
  derivation.parameters = derivation.parameters.map((named) => {
    const index = declared.findIndex((parameter) => parameter.name === named.name);
    if (index >= 0) return declared.splice(index, 1)[0];
    parser.report(say.undeclaredParameter, named.position, parser.nameOf(named));
    return { ...named, specifiers: { ...named.specifiers, implicit: false } };
  });
  for (const stray of declared)
    parser.report(
      say.doubtfulDeclaration,
      stray.position,
      `nonsensical parameter declaration '${parser.nameOf(stray)}'`,
    );
}
