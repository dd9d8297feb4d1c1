/**
 * What preprocess/lock-annotations.ts makes of Linux's lock annotations. No compiler need ever have read their
 * arguments, so these may be any tokens, and are at no fault.
 */
import type { Position } from "../lex/position.ts";
import { Punctuator, TokenKind } from "../lex/token.ts";
import { parseAssignment } from "./expressions.ts";
import { Keyword } from "./keywords.ts";
import type { Parser } from "./parser.ts";
import { type ContextAttribute, type ContextChange, type Expression, Syntax } from "./syntax.ts";

/** '(' string+ (',' lock)* ')'. Gives one attribute for each lock. */
export function parseLockAttribute(parser: Parser): ContextAttribute[] {
  parser.expect(Punctuator.LeftParen, "after lock annotation");
  const words = parseWords(parser);
  const locks: string[] = [];
  while (parser.accept(Punctuator.Comma)) locks.push(skipLock(parser));
  parser.expect(Punctuator.RightParen, "after lock annotation");
  return locks.map((lock) => ({ lock, words, entry: undefined, exit: undefined }));
}

export function atLockStatement(parser: Parser): boolean {
  return (
    parser.keywordOf(parser.token) === Keyword.Context && parser.spellings.kind(parser.peek()) === TokenKind.String
  );
}

/** '__context__' string+ '(' lock ')' ';'? */
export function parseLockStatement(parser: Parser, position: Position): ContextChange {
  parser.advance();
  const words = parseWords(parser);
  parser.expect(Punctuator.LeftParen, "after __context__ statement");
  const start = parser.index;
  const lockText = skipLock(parser);
  const lock = parser.labels === undefined || lockText === "" ? undefined : tryExpression(parser, start);
  parser.expect(Punctuator.RightParen, "at end of __context__ statement");
  parser.accept(Punctuator.Semicolon);
  return { kind: Syntax.Context, position, words, lock, lockText, change: parser.missing() };
}

function parseWords(parser: Parser): string[] {
  const words: string[] = [];
  for (; parser.spellings.kind(parser.token) === TokenKind.String; parser.advance()) {
    words.push(parser.show().slice(1, -1));
  }
  return words;
}

/** Passes one argument of a macro, and gives its text. */
function skipLock(parser: Parser): string {
  const start = parser.index;
  for (let depth = 0; !parser.at(Punctuator.EndOfInput); parser.advance()) {
    if (depth === 0 && (parser.at(Punctuator.Comma) || parser.at(Punctuator.RightParen))) break;
    if (parser.at(Punctuator.LeftParen)) depth++;
    if (parser.at(Punctuator.RightParen)) depth--;
  }
  return parser.textFrom(start);
}

/** The tokens from `start` up to the current one, if they are an expression. Nothing in them is reported. */
function tryExpression(parser: Parser, start: number): Expression | undefined {
  const { index: end, errorCount, output } = parser;
  const [eventCount, localCount] = [output.events.length, output.locals.length];
  parser.moveTo(start);
  const expression = parseAssignment(parser);
  const isWhole = parser.index === end && parser.errorCount === errorCount;
  output.events.length = eventCount;
  output.locals.length = localCount;
  parser.errorCount = errorCount;
  parser.moveTo(end);
  return isWhole ? expression : undefined;
}
