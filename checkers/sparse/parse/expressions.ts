/** Expressions. An operation has the position of its operator. */
import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { PRECEDENCE } from "../lex/precedence.ts";
import { Punctuator, TokenKind } from "../lex/token.ts";
import { parseTypeName } from "./declarators.ts";
import { parseBraces } from "./initializers.ts";
import { Keyword } from "./keywords.ts";
import { useLabel } from "./labels.ts";
import { parseNumber } from "./numbers.ts";
import type { Parser } from "./parser.ts";
import { parseGeneric, parseOffsetOf, parseTypedCall, parseTypesCompatible } from "./special-forms.ts";
import { parseStatementExpressionBody } from "./statements.ts";
import { parseCharacter, parseString } from "./strings.ts";
import { type Declarator, type Expression, type Measure, Syntax } from "./syntax.ts";

/** Each of these gives undefined, and says nothing, where no expression begins. */
type Optional = Expression | undefined;

/** expression: assignment-expression (',' assignment-expression)* */
export function parseExpression(parser: Parser): Optional {
  let left = parseAssignment(parser);
  while (left !== undefined && parser.token === Punctuator.Comma) {
    const position = parser.position;
    parser.advance();
    const right = parseAssignment(parser) ?? missingOperand(parser, Punctuator.Comma);
    left = { kind: Syntax.Binary, position, operator: Punctuator.Comma, left, right };
  }
  return left;
}

export function expectExpression(parser: Parser, parse: (parser: Parser) => Optional = parseExpression): Expression {
  return parse(parser) ?? parser.complain(`expression expected before '${parser.show()}'`);
}

/** '(' expression ')' */
export function parseParenthesized(parser: Parser, where: string): Expression {
  parser.expect(Punctuator.LeftParen, where);
  const expression = parseEnclosed(parser, parseExpression);
  parser.expect(Punctuator.RightParen, where);
  return expression;
}

/** What stands between parentheses. If something begins there but is no expression, that has been reported. */
export function parseEnclosed(parser: Parser, parse: (parser: Parser) => Optional): Expression {
  const start = parser.index;
  return (
    parse(parser) ??
    (parser.index === start ? parser.complain("an expression is expected before ')'") : parser.missing())
  );
}

function missingOperand(parser: Parser, operator: Punctuator): Expression {
  return parser.complain(`No right hand side of '${parser.spellings.text(operator)}'-expression`);
}

/** assignment-expression: conditional-expression (assignment-operator assignment-expression)? */
export function parseAssignment(parser: Parser): Optional {
  const left = parseConditional(parser);
  const operator = parser.token;
  if (left === undefined || operator < Punctuator.Assign || operator > Punctuator.BarAssign) return left;
  const position = parser.position;
  parser.advance();
  parser.descend(1);
  const right = parseAssignment(parser) ?? parser.complain(`expression expected before '${parser.show()}'`, position);
  parser.ascend(1);
  return { kind: Syntax.Assignment, position, operator, left, right };
}

/** conditional-expression: binary-expression ('?' expression? ':' conditional-expression)? */
export function parseConditional(parser: Parser): Optional {
  const condition = parseBinary(parser, 1);
  if (condition === undefined || parser.token !== Punctuator.Question) return condition;
  const position = parser.position;
  parser.advance();
  parser.descend();
  const whenTrue = parseExpression(parser);
  parser.ascend();
  parser.expect(Punctuator.Colon, "in conditional expression");
  parser.descend(1);
  const whenFalse = expectExpression(parser, parseConditional);
  parser.ascend(1);
  return { kind: Syntax.Conditional, position, condition, whenTrue, whenFalse };
}

function parseBinary(parser: Parser, lowest: number): Optional {
  let left = parseCast(parser);
  // After an operator that lacks its operand, only one that binds less tightly goes on with the expression.
  let limit = Number.POSITIVE_INFINITY;
  while (left !== undefined && parser.token < Punctuator.Count) {
    const { token: operator, position } = parser;
    const precedence = PRECEDENCE[operator];
    if (precedence < lowest || precedence >= limit) break;
    parser.advance();
    const right = parseBinary(parser, precedence + 1);
    if (right === undefined) missingOperand(parser, operator);
    else left = { kind: Syntax.Binary, position, operator, left, right };
    limit = right === undefined ? precedence : precedence + 1;
  }
  return left;
}

/** cast-expression: '(' type-name ')' cast-expression | unary-expression */
function parseCast(parser: Parser): Optional {
  if (parser.token !== Punctuator.LeftParen || !parser.beginsType(parser.peek())) return parseUnary(parser);
  parser.advance();
  const position = parser.position;
  const type = parseTypeName(parser);
  parser.expect(Punctuator.RightParen, "at end of cast operator");
  if (parser.at(Punctuator.LeftBrace)) return parseCompoundLiteral(parser, type, position);
  parser.descend();
  const operand = expectExpression(parser, parseCast);
  parser.ascend();
  return { kind: Syntax.Cast, position, type, operand };
}

function parseCompoundLiteral(parser: Parser, type: Declarator, position: number): Expression {
  return parsePostfix(parser, { kind: Syntax.CompoundLiteral, position, type, initializer: parseBraces(parser) });
}

function parseUnary(parser: Parser): Optional {
  const { token: operator, position } = parser;
  switch (operator) {
    case Punctuator.Increment:
    case Punctuator.Decrement:
    case Punctuator.Ampersand:
    case Punctuator.Star:
    case Punctuator.Plus:
    case Punctuator.Minus:
    case Punctuator.Tilde:
    case Punctuator.Bang: {
      parser.advance();
      parser.descend();
      const operand = parseCast(parser);
      parser.ascend();
      if (operand !== undefined) return { kind: Syntax.Prefix, position, operator, operand };
      parser.report(say.syntax, position, "Syntax error in unary expression");
      return undefined;
    }
    case Punctuator.LogicalAnd:
      if (!parser.isIdentifier(parser.peek())) return undefined;
      parser.advance();
      return { kind: Syntax.LabelAddress, position, label: useLabel(parser, position, "address") };
    default: {
      const primary = parsePrimary(parser);
      const isMeasure = primary?.kind === Syntax.Measure && operator !== Punctuator.LeftParen;
      return primary === undefined || isMeasure ? primary : parsePostfix(parser, primary);
    }
  }
}

/** ('sizeof' | '_Alignof') (unary-expression | '(' type-name ')') */
function parseMeasure(parser: Parser, what: Measure["what"], where: string): Expression {
  const position = parser.position;
  parser.advance();
  parser.descend();
  let operand: Expression | Declarator;
  if (parser.token === Punctuator.LeftParen && parser.beginsType(parser.peek())) {
    parser.advance();
    const typePosition = parser.position;
    operand = parseTypeName(parser);
    parser.expect(Punctuator.RightParen, where);
    if (parser.at(Punctuator.LeftBrace)) operand = parseCompoundLiteral(parser, operand, typePosition);
  } else {
    operand = expectExpression(parser, parseUnary);
  }
  parser.ascend();
  return { kind: Syntax.Measure, position, what, operand };
}

/** ('__real__' | '__imag__') cast-expression */
function parsePart(parser: Parser): Expression {
  const { position } = parser;
  const isImaginary = parser.show().startsWith("__imag");
  parser.advance();
  parser.descend();
  const operand = expectExpression(parser, parseCast);
  parser.ascend();
  return { kind: Syntax.Part, position, isImaginary, operand };
}

function parsePostfix(parser: Parser, primary: Expression): Expression {
  for (let base = primary; ; ) {
    const operator = parser.token;
    if (operator > Punctuator.Decrement) return base;
    const position = parser.position;
    switch (operator) {
      case Punctuator.LeftBracket:
        parser.advance();
        parser.descend();
        base = { kind: Syntax.Index, position, base, index: parseExpression(parser) ?? parser.missing() };
        parser.ascend();
        parser.expect(Punctuator.RightBracket, "at end of array dereference");
        break;
      case Punctuator.LeftParen:
        base = { kind: Syntax.Call, position, callee: base, arguments: parseArguments(parser) };
        break;
      case Punctuator.Dot:
      case Punctuator.Arrow:
        parser.advance();
        if (!parser.isIdentifier(parser.token)) return parser.complain("Expected member name");
        base = {
          kind: Syntax.Member,
          position,
          base,
          name: parser.token,
          throughPointer: operator === Punctuator.Arrow,
        };
        parser.advance();
        break;
      case Punctuator.Increment:
      case Punctuator.Decrement:
        parser.advance();
        base = { kind: Syntax.Postfix, position, operator, operand: base };
        break;
      default:
        return base;
    }
  }
}

function parseArguments(parser: Parser): Expression[] {
  const values: Expression[] = [];
  parser.advance();
  parser.descend();
  for (let value = parseAssignment(parser); value !== undefined; value = parseAssignment(parser)) {
    values.push(value);
    if (!parser.accept(Punctuator.Comma)) break;
  }
  parser.ascend();
  parser.expect(Punctuator.RightParen, "in function call");
  return values;
}

function parsePrimary(parser: Parser): Optional {
  switch (parser.spellings.kind(parser.token)) {
    case TokenKind.Identifier:
      return parseWord(parser);
    case TokenKind.Number:
      return parseNumber(parser);
    case TokenKind.String:
      return parseString(parser);
    case TokenKind.Character:
      return parseCharacter(parser);
    default:
      if (parser.token === Punctuator.LeftParen) return parseGroup(parser);
      return parser.token === Punctuator.LeftBracket && parser.beginsType(parser.peek())
        ? parseTypeValue(parser)
        : undefined;
  }
}

function parseWord(parser: Parser): Expression {
  const { token: name, position } = parser;
  const keyword = parser.keywordOf(name);
  switch (keyword) {
    case Keyword.Sizeof:
      return parseMeasure(parser, "size", "at end of sizeof");
    case Keyword.Alignof:
      return parseMeasure(
        parser,
        parser.show().startsWith("__") ? "preferredAlignment" : "alignment",
        "at end of __alignof__",
      );
    case Keyword.Countof:
      return parseMeasure(parser, "count", "at end of _Countof");
    case Keyword.Extreme:
      return parseMeasure(parser, parser.show() === "_Maxof" ? "maximum" : "minimum", `at end of ${parser.show()}`);
    case Keyword.Part:
      return parsePart(parser);
    case Keyword.TypedBuiltin:
      return parseTypedCall(parser);
    case Keyword.SizeofPointer:
      return parseMeasure(parser, "targetSize", "at end of __sizeof_ptr__");
    case Keyword.Generic:
      return parseGeneric(parser);
    case Keyword.Offsetof:
      return parseOffsetOf(parser);
    case Keyword.TypesCompatible:
      return parseTypesCompatible(parser);
    default: {
      const isType = keyword === Keyword.None ? parser.isTypedefName(name) : keyword <= Keyword.LastSpecifier;
      if (isType) parser.report(say.syntax, position, "typename in expression");
      parser.advance();
      return { kind: Syntax.Name, position, name, local: parser.scope.local(name) };
    }
  }
}

/** '(' expression ')' | '(' compound-statement ')' */
function parseGroup(parser: Parser): Expression {
  parser.descend();
  let group: Expression;
  if (parser.peek() === Punctuator.LeftBrace) {
    parser.advance();
    group = { kind: Syntax.StatementExpression, position: parser.position, body: parseStatementExpressionBody(parser) };
    parser.expect(Punctuator.RightParen, "in expression");
  } else {
    group = parseParenthesized(parser, "in expression");
  }
  parser.ascend();
  parser.lastGroup =
    group.kind === Syntax.String || group.kind === Syntax.Assignment ? { ...group, parenthesized: true } : group;
  return parser.lastGroup;
}

/** '[' type-name ']' */
function parseTypeValue(parser: Parser): Expression {
  const position = parser.position;
  parser.advance();
  const type = parseTypeName(parser);
  parser.expect(Punctuator.RightBracket, "in type expression");
  return { kind: Syntax.TypeValue, position, type };
}
