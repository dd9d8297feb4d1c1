import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import type { Position } from "../lex/position.ts";
import { Punctuator } from "../lex/token.ts";
import { Modifier } from "../types/type.ts";
import { parseAsmStatement } from "./asm.ts";
import { atAttribute, noAttributes, parseAttributes } from "./attributes.ts";
import { parseDeclaration, parseStaticAssertion } from "./declarations.ts";
import {
  expectExpression,
  parseAssignment,
  parseConditional,
  parseExpression,
  parseParenthesized,
} from "./expressions.ts";
import { Keyword } from "./keywords.ts";
import { defineLabel, FunctionLabels, parseLocalLabels, useLabel } from "./labels.ts";
import { atLockStatement, parseLockStatement } from "./lock-annotations.ts";
import { type NamedLoop, parseNamedExit, withExits } from "./named-loops.ts";
import type { Parser } from "./parser.ts";
import { type Block, type Expression, type If, type Statement, Syntax } from "./syntax.ts";

const NO_STATEMENTS: readonly Statement[] = [];

function emptyStatement(position: Position): Block {
  return { kind: Syntax.Block, position, statements: NO_STATEMENTS };
}

/** compound-statement: '{' label-declaration* (declaration | statement)* '}'. The caller opens the scope. */
export function parseBlock(parser: Parser, where: string): Block {
  const position = parser.position;
  const labels = parser.labels as FunctionLabels;
  const localLabelCount = labels.hidden.length;
  const statements: Statement[] = [];
  let hasCode = false;
  parser.advance();
  while (parser.token !== Punctuator.RightBrace && parser.token !== Punctuator.EndOfInput) {
    const start = parser.index;
    const keyword = parser.keywordOf(parser.token);
    if (keyword === Keyword.LocalLabel && statements.length === 0) {
      parseLocalLabels(parser, labels);
    } else if (keyword === Keyword.StaticAssert) {
      parser.requestCheck(parseStaticAssertion(parser));
    } else if (atDeclaration(parser)) {
      if (hasCode) parser.report(say.mixedDeclarations, parser.position);
      hasCode = false;
      statements.push(parseDeclaration(parser));
    } else {
      hasCode = true;
      const statement = parseStatement(parser);
      // In `({ value; enable_context_analysis() })` the value is still the last statement.
      const isBare = statement.kind === Syntax.Context && parser.peek(-1) === Punctuator.RightParen;
      if (!isBare || !parser.at(Punctuator.RightBrace)) statements.push(statement);
    }
    if (parser.derailed || parser.index === start) parser.advance();
  }
  labels.leaveBlock(localLabelCount);
  const end = parser.position;
  parser.expect(Punctuator.RightBrace, where);
  return { kind: Syntax.Block, position, statements, end };
}

function atDeclaration(parser: Parser): boolean {
  if (!atAttribute(parser)) return parser.beginsType(parser.token) && parser.peek() !== Punctuator.Colon;
  // Attributes may also stand before a statement, as `fallthrough` does.
  const start = parser.index;
  while (atAttribute(parser)) {
    if (parser.token !== Punctuator.LeftBracket) parser.advance();
    parser.skipGroup();
  }
  const isDeclaration = parser.beginsType(parser.token);
  parser.moveTo(start);
  return isDeclaration;
}

function parseScopedBlock(parser: Parser, where: string): Block {
  parser.scope.enter();
  const block = parseBlock(parser, where);
  parser.scope.leave();
  return block;
}

export function parseStatementExpressionBody(parser: Parser): Block {
  const enclosing = parser.labels;
  const labels = enclosing ?? new FunctionLabels();
  const outer = labels.region;
  parser.labels = labels;
  labels.region = { outer };
  const block = parseScopedBlock(parser, "at end of statement expression");
  labels.region = outer;
  parser.labels = enclosing;
  return block;
}

function parseStatement(parser: Parser): Statement {
  parser.descend();
  if (atAttribute(parser)) parseAttributes(parser, noAttributes());
  const statement = parseUnattributedStatement(parser, parser.position);
  parser.ascend();
  return statement;
}

function parseUnattributedStatement(parser: Parser, position: Position): Statement {
  if (parser.token === Punctuator.LeftBrace) return parseScopedBlock(parser, "at end of compound statement");
  const keyword = parser.keywordOf(parser.token);
  switch (keyword) {
    case Keyword.If:
      return atSelectionDeclaration(parser) ? parseDeclaring(parser, parseIf) : parseIf(parser, position);
    case Keyword.For:
      return parseFor(parser, position);
    case Keyword.While: {
      const condition = parseHead(parser, "after 'while'");
      const body = parseLoopBody(parser);
      return { kind: Syntax.Loop, position, setup: undefined, condition, testsFirst: true, step: undefined, body };
    }
    case Keyword.Do:
      return parseDo(parser, position);
    case Keyword.Switch:
      return atSelectionDeclaration(parser) ? parseDeclaring(parser, parseSwitch) : parseSwitch(parser, position);
    case Keyword.Case:
    case Keyword.Default:
      return parseCases(parser);
    case Keyword.Break:
    case Keyword.Continue:
      return parseLoopExit(parser, position, keyword);
    case Keyword.Return: {
      parser.advance();
      const value = parseExpression(parser);
      parser.expect(Punctuator.Semicolon, "at end of statement");
      return { kind: Syntax.Return, position, value };
    }
    case Keyword.Goto:
      return parseGoto(parser, position);
    case Keyword.Asm:
      return parseAsmStatement(parser);
    case Keyword.Context:
      return atLockStatement(parser) ? parseLockStatement(parser, position) : parseContext(parser, position);
    case Keyword.Range:
      return parseRange(parser, position);
    default:
      if (parser.peek() === Punctuator.Colon && parser.isIdentifier(parser.token)) return parseLabelled(parser);
      return parseExpressionStatement(parser, position);
  }
}

function parseExpressionStatement(parser: Parser, position: Position): Statement {
  const expression = parseExpression(parser);
  parser.expect(Punctuator.Semicolon, "at end of statement");
  return expression === undefined
    ? emptyStatement(position)
    : { kind: Syntax.ExpressionStatement, position, expression };
}

/** At `if` or `switch`: whether its parentheses begin with a declaration, as C2y allows. */
function atSelectionDeclaration(parser: Parser): boolean {
  if (parser.peek() !== Punctuator.LeftParen || !parser.beginsType(parser.peek(2))) return false;
  const start = parser.index;
  parser.advance();
  parser.skipGroup();
  const inside = parser.tokens.subarray(start, parser.index);
  parser.moveTo(start);
  return inside.includes(Punctuator.Assign) || inside.includes(Punctuator.Semicolon);
}

/** keyword '(' declaration expression? ')' ..., as a block of the declaration and the statement. */
function parseDeclaring(
  parser: Parser,
  parseRest: (parser: Parser, position: Position, tested: Expression) => Statement,
): Block {
  const { position } = parser;
  parser.moveTo(parser.index + 2);
  parser.scope.enter();
  const declaration = parseDeclaration(parser, "selection");
  const local = declaration.declarators.at(-1);
  const tested: Expression =
    parser.at(Punctuator.RightParen) && local !== undefined
      ? { kind: Syntax.Name, position: local.position, name: local.name, local }
      : expectExpression(parser);
  parser.expect(Punctuator.RightParen, "after the declaration");
  const statement = parseRest(parser, position, tested);
  parser.scope.leave();
  return { kind: Syntax.Block, position, statements: [declaration, statement] };
}

/** keyword '(' expression ')' */
function parseHead(parser: Parser, where: string): Expression {
  parser.advance();
  return parseParenthesized(parser, where);
}

/** 'if' '(' expression ')' statement ('else' statement)? */
function parseIf(parser: Parser, position: Position, tested?: Expression): If {
  const branches: If["branches"][number][] = [];
  for (;;) {
    const branchPosition = branches.length === 0 ? position : parser.position;
    const condition = (branches.length === 0 && tested) || parseHead(parser, "after if");
    branches.push({ position: branchPosition, condition, body: parseStatement(parser) });
    if (parser.keywordOf(parser.token) !== Keyword.Else)
      return { kind: Syntax.If, position, branches, otherwise: undefined };
    parser.advance();
    if (parser.keywordOf(parser.token) !== Keyword.If || atSelectionDeclaration(parser)) {
      return { kind: Syntax.If, position, branches, otherwise: parseStatement(parser) };
    }
  }
}

function parseLoopBody(parser: Parser): Statement {
  parser.loopDepth++;
  const body = parseStatement(parser);
  parser.loopDepth--;
  return body;
}

/** 'for' '(' (declaration | expression? ';') expression? ';' expression? ')' statement */
function parseFor(parser: Parser, position: Position): Statement {
  parser.advance();
  parser.expect(Punctuator.LeftParen, "after 'for'");
  parser.scope.enter();
  let setup: Statement | undefined;
  if (atDeclaration(parser)) {
    setup = parseDeclaration(parser, "for");
  } else {
    const start = parser.position;
    const expression = parseExpression(parser);
    parser.expect(Punctuator.Semicolon, "in 'for'");
    if (expression !== undefined) setup = { kind: Syntax.ExpressionStatement, position: start, expression };
  }
  const condition = parseExpression(parser);
  parser.expect(Punctuator.Semicolon, "in 'for'");
  const step = parseExpression(parser);
  parser.expect(Punctuator.RightParen, "in 'for'");
  const body = parseLoopBody(parser);
  parser.scope.leave();
  return { kind: Syntax.Loop, position, setup, condition, testsFirst: true, step, body };
}

/** 'do' statement 'while' '(' expression ')' ';' */
function parseDo(parser: Parser, position: Position): Statement {
  parser.advance();
  const isBraced = parser.token === Punctuator.LeftBrace;
  const body = parseLoopBody(parser);
  if (parser.keywordOf(parser.token) === Keyword.While) parser.advance();
  else parser.complain("expected 'while' after 'do'");
  const condition = parseParenthesized(parser, "after 'do-while'");
  if (!isBraced) parser.report(say.bareDoWhile, body.position);
  parser.expect(Punctuator.Semicolon, "after statement");
  return { kind: Syntax.Loop, position, setup: undefined, condition, testsFirst: false, step: undefined, body };
}

function parseSwitch(parser: Parser, position: Position, tested?: Expression): Statement {
  const value = tested ?? parseHead(parser, "after 'switch'");
  const outerCount = parser.caseCount;
  parser.caseCount = 0;
  const body = parseStatement(parser);
  if (parser.caseCount === 0) parser.report(say.emptySwitch, position);
  parser.caseCount = outerCount;
  return { kind: Syntax.Switch, position, value, body };
}

/** ('case' constant ('...' constant)? ':' | 'default' ':')+ statement. A run of labels is kept flat. */
function parseCases(parser: Parser): Statement {
  const atCase = (): boolean => [Keyword.Case, Keyword.Default].includes(parser.keywordOf(parser.token));
  const statements: Statement[] = [];
  for (let isLast = false; !isLast; ) {
    const position = parser.position;
    const isDefault = parser.keywordOf(parser.token) === Keyword.Default;
    parser.advance();
    const low = isDefault ? undefined : expectExpression(parser, parseConditional);
    const high = !isDefault && parser.accept(Punctuator.Ellipsis) ? expectExpression(parser, parseConditional) : low;
    parser.expect(Punctuator.Colon, "after default/case");
    const isInSwitch = parser.caseCount >= 0;
    if (isInSwitch) parser.caseCount++;
    else parser.report(say.misplacedJump, position, "not in switch scope");
    isLast = !atCase();
    const body = isLast ? parseAfterLabel(parser, "case label") : emptyStatement(position);
    statements.push(isInSwitch ? { kind: Syntax.Case, position, low, high, body } : emptyStatement(position));
  }
  return statements.length === 1 ? statements[0] : { kind: Syntax.Block, position: statements[0].position, statements };
}

/** C23 lets a label stand before a declaration, and at the end of a block. */
function parseAfterLabel(parser: Parser, label: "label" | "case label"): Statement {
  const isAtEnd = parser.token === Punctuator.RightBrace;
  if (isAtEnd && parser.settings.standard < 2023) parser.report(say.labelWithoutStatement, parser.position, label);
  if (isAtEnd || atDeclaration(parser) || parser.keywordOf(parser.token) === Keyword.StaticAssert) {
    return emptyStatement(parser.position);
  }
  return parseStatement(parser);
}

/** identifier ':' attribute* statement */
function parseLabelled(parser: Parser): Statement {
  const position = parser.position;
  if (parser.isReserved(parser.token)) parser.report(say.reservedWord, position, parser.show());
  const label = defineLabel(parser, parser.labels as FunctionLabels);
  parser.advance();
  const attributes = noAttributes();
  if (parser.token !== Punctuator.LeftBracket) parseAttributes(parser, attributes);
  if (label !== undefined && attributes.modifiers & Modifier.Unused) label.used = true;
  const keyword = parser.keywordOf(parser.token);
  const namesLoop = label !== undefined && keyword >= Keyword.For && keyword <= Keyword.Do;
  const body =
    label !== undefined && (namesLoop || keyword === Keyword.Switch)
      ? parseNamedLoop(parser, { label, isLoop: namesLoop, exits: {} })
      : parseAfterLabel(parser, "label");
  return label === undefined ? body : { kind: Syntax.Labelled, position, label, body };
}

function parseNamedLoop(parser: Parser, named: NamedLoop): Statement {
  const { namedLoops } = parser.labels as FunctionLabels;
  namedLoops.push(named);
  const statement = parseStatement(parser);
  namedLoops.pop();
  return withExits(statement, named);
}

/** ('break' | 'continue') identifier? ';' */
function parseLoopExit(parser: Parser, position: Position, keyword: Keyword): Statement {
  const isAllowed = parser.loopDepth > 0 || (keyword === Keyword.Break && parser.caseCount >= 0);
  if (!isAllowed) parser.report(say.misplacedJump, position, "break/continue not in iterator scope");
  parser.advance();
  const jump = parseNamedExit(parser, keyword === Keyword.Break ? "break" : "continue", position);
  parser.expect(Punctuator.Semicolon, "at end of statement");
  if (!isAllowed) return emptyStatement(position);
  return jump ?? { kind: keyword === Keyword.Break ? Syntax.Break : Syntax.Continue, position };
}

/** 'goto' (identifier | '*' expression) ';' */
function parseGoto(parser: Parser, position: Position): Statement {
  const labels = parser.labels as FunctionLabels;
  let statement: Statement = emptyStatement(position);
  parser.advance();
  if (parser.accept(Punctuator.Star)) {
    labels.hasComputedGoto = true;
    statement = { kind: Syntax.ComputedGoto, position, address: expectExpression(parser), targets: labels.addressed };
  } else if (parser.isIdentifier(parser.token)) {
    statement = { kind: Syntax.Goto, position, label: useLabel(parser, position, "jump") };
  } else {
    parser.complain("Expected identifier or goto expression");
  }
  parser.expect(Punctuator.Semicolon, "at end of statement");
  return statement;
}

/** '__context__' '(' (lock ',')? change ')' ';' */
function parseContext(parser: Parser, position: Position): Statement {
  parser.advance();
  parser.expect(Punctuator.LeftParen, "after __context__ statement");
  const start = parser.index;
  const operand = (after: string): Expression => {
    const expression = parseAssignment(parser);
    if (expression !== undefined || parser.derailed) return expression ?? parser.missing();
    parser.complain(`expression expected after '${after}'`);
    parser.report(say.got, parser.position, parser.show());
    return parser.missing();
  };
  let change = operand("(");
  let lock: Expression | undefined;
  let lockText = "";
  if (parser.token === Punctuator.Comma) {
    lock = change;
    lockText = parser.textFrom(start);
    parser.advance();
    change = operand(",");
  }
  parser.expect(Punctuator.RightParen, "at end of __context__ statement");
  parser.expect(Punctuator.Semicolon, "at end of statement");
  return { kind: Syntax.Context, position, words: [], lock, lockText, change };
}

/** '__range__' '(' value ',' low ',' high ')' ';' */
function parseRange(parser: Parser, position: Position): Statement {
  parser.advance();
  parser.expect(Punctuator.LeftParen, "after __range__ statement");
  const value = expectExpression(parser, parseAssignment);
  parser.expect(Punctuator.Comma, "after range expression");
  const low = expectExpression(parser, parseAssignment);
  parser.expect(Punctuator.Comma, "after low range");
  const high = expectExpression(parser, parseAssignment);
  parser.expect(Punctuator.RightParen, "after range statement");
  parser.expect(Punctuator.Semicolon, "after range statement");
  return { kind: Syntax.Range, position, value, low, high };
}
