import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { Punctuator } from "../lex/token.ts";
import { expectExpression, parseAssignment, parseConditional } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { type Braces, type Designator, type Initializer, NO_NAME, Syntax } from "./syntax.ts";

/** initializer: assignment-expression | braced-initializer */
export function parseInitializer(parser: Parser): Initializer | undefined {
  if (parser.token === Punctuator.LeftBrace) return parseBraces(parser);
  const { position } = parser;
  const value = parseAssignment(parser);
  const isGrouped = value !== undefined && value === parser.lastGroup && value.position !== position;
  return isGrouped ? { ...value, groupPosition: position } : value;
}

/** braced-initializer: '{' (designation? initializer ','?)* '}' */
export function parseBraces(parser: Parser): Braces {
  const position = parser.position;
  const values: Initializer[] = [];
  let designators: Map<number, readonly Designator[]> | undefined;
  parser.advance();
  parser.descend();
  do {
    const designation = parseDesignation(parser);
    const value = parseInitializer(parser);
    if (value === undefined) break;
    if (designation !== undefined) {
      designators ??= new Map();
      designators.set(values.length, designation);
    }
    values.push(value);
  } while (parser.accept(Punctuator.Comma));
  parser.ascend();
  parser.expect(Punctuator.RightBrace, "at end of initializer");
  return { kind: Syntax.Braces, position, values, designators };
}

/** designation: ('.' identifier | '[' constant ('...' constant)? ']')+ '=' | identifier ':' */
function parseDesignation(parser: Parser): Designator[] | undefined {
  if (parser.peek() === Punctuator.Colon && parser.isIdentifier(parser.token)) {
    const designator = { position: parser.position, name: parser.token, first: undefined, last: undefined };
    parser.report(say.oldInitializer, parser.position, "struct");
    parser.moveTo(parser.index + 2);
    return [designator];
  }
  let path: Designator[] | undefined;
  for (;;) {
    if (parser.token === Punctuator.Dot && parser.isIdentifier(parser.peek())) {
      parser.advance();
      path ??= [];
      path.push({ position: parser.position, name: parser.token, first: undefined, last: undefined });
      parser.advance();
    } else if (parser.accept(Punctuator.LeftBracket)) {
      const position = parser.position;
      const first = parseConditional(parser);
      if (first === undefined) {
        parser.complain("Expected constant expression");
        return path;
      }
      const last = parser.accept(Punctuator.Ellipsis) ? expectExpression(parser, parseConditional) : undefined;
      parser.expect(Punctuator.RightBracket, "at end of initializer index");
      path ??= [];
      path.push({ position, name: NO_NAME, first, last });
    } else {
      break;
    }
  }
  if (path === undefined || parser.accept(Punctuator.Assign)) return path;
  if (path.length === 1 && path[0].name === NO_NAME) parser.report(say.oldInitializer, parser.position, "array");
  else parser.expect(Punctuator.Assign, "at end of initializer index");
  return path;
}
