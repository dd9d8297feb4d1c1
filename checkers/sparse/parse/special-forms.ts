/** Expressions that look like calls but take types. */
import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { plainAttributeName } from "../language/attribute-names.ts";
import { Punctuator } from "../lex/token.ts";
import { parseTypeName } from "./declarators.ts";
import { expectExpression, parseAssignment, parseParenthesized } from "./expressions.ts";
import { Keyword } from "./keywords.ts";
import type { Parser } from "./parser.ts";
import { type Designator, type Expression, type Generic, NO_NAME, Syntax } from "./syntax.ts";

/** '_Generic' '(' assignment-expression (',' (type-name | 'default') ':' assignment-expression)+ ')' */
export function parseGeneric(parser: Parser): Expression {
  parser.advance();
  const position = parser.position;
  parser.descend();
  parser.expect(Punctuator.LeftParen, "after '_Generic'");
  const control = parser.beginsType(parser.token) ? parseTypeName(parser) : expectExpression(parser, parseAssignment);
  const associations: Generic["associations"][number][] = [];
  while (parser.accept(Punctuator.Comma)) {
    const start = parser.position;
    const isDefault = parser.keywordOf(parser.token) === Keyword.Default;
    if (!isDefault && !parser.beginsType(parser.token)) break;
    if (isDefault) parser.advance();
    const type = isDefault ? undefined : parseTypeName(parser);
    const earlier = isDefault ? associations.find((other) => other.type === undefined) : undefined;
    if (earlier !== undefined) {
      const { notes } = parser.report(say.doubtfulSpecifiers, start, "multiple default in generic expression");
      notes.push({ position: earlier.value.position, text: "note: previous was here" });
    }
    parser.expect(Punctuator.Colon, "after typename");
    associations.push({ type, value: expectExpression(parser, parseAssignment) });
  }
  parser.ascend();
  parser.expect(Punctuator.RightParen, "after expression");
  return { kind: Syntax.Generic, position, control, associations };
}

/** '__builtin_offsetof' '(' type-name ',' identifier ('.' identifier | '[' expression ']')* ')' */
export function parseOffsetOf(parser: Parser): Expression {
  const position = parser.position;
  parser.advance();
  parser.descend();
  parser.expect(Punctuator.LeftParen, "after __builtin_offset");
  const type = parseTypeName(parser);
  const path: Designator[] = [];

  parser.expect(Punctuator.Comma, "in __builtin_offset");
  do {
    if (!parser.isIdentifier(parser.token)) {
      parser.ascend();
      return parser.complain("Expected member name");
    }
    path.push({ position: parser.position, name: parser.token, first: undefined, last: undefined });
    parser.advance();
    while (parser.accept(Punctuator.LeftBracket)) {
      path.push({ position: parser.position, name: NO_NAME, first: expectExpression(parser), last: undefined });
      parser.expect(Punctuator.RightBracket, "at end of array dereference");
    }
  } while (parser.accept(Punctuator.Dot));
  parser.ascend();
  parser.expect(Punctuator.RightParen, "at end of __builtin_offset");
  return { kind: Syntax.OffsetOf, position, type, path };
}

/** '__builtin_types_compatible_p' '(' type-name ',' type-name ')' */
export function parseTypesCompatible(parser: Parser): Expression {
  const position = parser.position;
  parser.advance();
  parser.expect(Punctuator.LeftParen, "after __builtin_types_compatible_p");
  const left = parseTypeName(parser);
  parser.expect(Punctuator.Comma, "in __builtin_types_compatible_p");
  const right = parseTypeName(parser);
  parser.expect(Punctuator.RightParen, "at end of __builtin_types_compatible_p");
  return { kind: Syntax.TypesCompatible, position, left, right };
}

/** builtin '(' (type-name | assignment-expression) (',' (type-name | assignment-expression | attribute))* ')' */
export function parseTypedCall(parser: Parser): Expression {
  const callee: Expression = { kind: Syntax.Name, position: parser.position, name: parser.token, local: undefined };
  const name = parser.show();
  const values: Expression[] = [];
  parser.advance();
  const position = parser.position;
  parser.descend();
  parser.expect(Punctuator.LeftParen, `after ${name}`);
  do {
    if (values.length === 1 && name === "__builtin_has_attribute") values.push(...parseAskedAttribute(parser));
    else if (!parser.beginsType(parser.token)) values.push(expectExpression(parser, parseAssignment));
    else values.push({ kind: Syntax.TypeValue, position: parser.position, type: parseTypeName(parser) });
  } while (parser.accept(Punctuator.Comma));
  parser.ascend();
  parser.expect(Punctuator.RightParen, `at end of ${name}`);
  return { kind: Syntax.Call, position, callee, arguments: values };
}

/** Gives the name as a string, and after `aligned` its argument. */
function parseAskedAttribute(parser: Parser): Expression[] {
  if (!parser.isIdentifier(parser.token)) return [parser.complain("expected attribute name")];
  const value = plainAttributeName(parser.show());
  const name: Expression = {
    kind: Syntax.String,
    position: parser.position,
    value,
    typeName: "char",
    parenthesized: false,
  };
  parser.advance();
  if (!parser.at(Punctuator.LeftParen)) return [name];
  if (value === "aligned") return [name, parseParenthesized(parser, "in attribute")];
  parser.skipGroup();
  return [name];
}
