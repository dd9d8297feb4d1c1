/** Turns the text of a `#define` into the form that `MacroTable` keeps. */
import type { DiagnosticKind, DiagnosticList } from "../diagnostics/diagnostic.ts";
import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import type { LexedFile } from "../lex/lexer.ts";
import { Mark, Word } from "../lex/marks.ts";
import type { Spellings } from "../lex/spellings.ts";
import { Punctuator, type Token, TokenKind } from "../lex/token.ts";
import { REPLACEMENT_NAMES } from "./lock-annotations.ts";
import {
  encodeOperation,
  type Macro,
  MacroField,
  MacroFlag,
  type MacroTable,
  NotMacro,
  Operation,
  ParameterMark,
} from "./macro-table.ts";

const FAILED = -1;
export const PASTE = encodeOperation(Operation.Paste, 0, true);

export class DefinitionParser {
  private tokens: Int32Array = new Int32Array(0);
  private positions: Int32Array = new Int32Array(0);
  /** Where in the pool the definition is being written. */
  private draft = 0;
  /** From the name of a lock annotation to that of the macro which is to take its place, if it is defined. */
  private readonly replacements = new Map<Token, Token>();

  constructor(
    private readonly spellings: Spellings,
    private readonly macros: MacroTable,
    private readonly diagnostics: DiagnosticList,
  ) {
    for (const [name, replacement] of REPLACEMENT_NAMES) {
      this.replacements.set(spellings.identifier(name), spellings.identifier(replacement));
    }
  }

  /**
   * Reads the tokens from `start`, after the name, up to `end`. Gives `NotMacro.Undefined` after an error.
   * `flags` holds the strength, and the `Mark.Provenance` that the body is to have.
   */
  parse(file: LexedFile, start: number, end: number, flags: number): Macro {
    const replacement = this.replacements.get(file.tokens[start - 1] & Mark.Token);
    if (replacement !== undefined && this.macros.isDefined(replacement)) return this.macros.lookUp(replacement);
    this.tokens = file.tokens;
    this.positions = file.positions;
    this.draft = this.macros.draft(MacroField.Parameters + end - start);
    const pool = this.macros.pool;
    pool[this.draft + MacroField.Flags] = flags;
    pool[this.draft + MacroField.ParameterCount] = 0;
    let body = start;
    if (file.tokens[start] === Punctuator.LeftParen) {
      pool[this.draft + MacroField.Flags] |= MacroFlag.FunctionLike;
      body = this.parameters(start);
    } else if (start < end && (file.tokens[start] & Mark.Space) === 0) {
      this.diagnostics.report(messages.noSpaceBeforeBody, file.positions[start]);
    }
    return body === FAILED || this.body(body, end) === FAILED ? NotMacro.Undefined : this.macros.intern();
  }

  // parameters: "(" ")" | "(" (identifier ",")* (identifier | identifier? "...") ")"
  private parameters(open: number): number {
    const pool = this.macros.pool;
    let index = open + 1;
    if (this.at(index) === Punctuator.RightParen) return index + 1;
    for (; ; index++) {
      let name = this.at(index);
      if (name === Word.VariadicArguments) return this.fail(messages.misplacedVariadic, index);
      if (name === Punctuator.Comma) return this.fail(messages.missingParameter, index);
      if (name === Punctuator.Ellipsis) name = Word.VariadicArguments;
      else if (this.spellings.kinds[name] === TokenKind.Identifier) index++;
      else return this.failInParameters(index);
      pool[this.draft + MacroField.Parameters + pool[this.draft + MacroField.ParameterCount]++] = name;
      if (this.at(index) === Punctuator.Ellipsis) {
        pool[this.draft + MacroField.Flags] |= MacroFlag.Variadic;
        return this.at(index + 1) === Punctuator.RightParen ? index + 2 : this.fail(messages.unclosedParameters, index);
      }
      if (this.at(index) === Punctuator.RightParen) return index + 1;
      if (this.at(index) !== Punctuator.Comma) return this.failInParameters(index);
    }
  }

  private failInParameters(index: number): number {
    if (this.at(index) === Word.EndOfLine) return this.fail(messages.unclosedParameters, index - 1);
    return this.fail(messages.badParameter, index, this.spellings.text(this.at(index)));
  }

  private body(start: number, end: number): number {
    const pool = this.macros.pool;
    const first = this.draft + MacroField.Parameters + pool[this.draft + MacroField.ParameterCount];
    const last = this.items(start, end, first, false);
    if (last === FAILED) return FAILED;
    pool[this.draft + MacroField.BodyLength] = last - first;
    return last;
  }

  /** Writes the items for the tokens from `start` to `end` at `first` in the pool, and returns where they end. */
  private items(start: number, end: number, first: number, isOptional: boolean): number {
    const { tokens, draft } = this;
    const pool = this.macros.pool;
    const flags = pool[draft + MacroField.Flags];
    let next = first;
    for (let index = start; index < end; index++) {
      let token = tokens[index] & Mark.Token;
      const spaced = index > start && (tokens[index] & Mark.Space) !== 0;
      const stringified = token === Punctuator.Hash && (flags & MacroFlag.FunctionLike) !== 0;
      if (stringified) token = this.at(++index);
      const parameter = token > Word.EndOfFile ? this.parameterIndex(token) : -1;
      if (parameter >= 0) {
        const pasted = (next > first && pool[next - 1] === PASTE) || this.at(index + 1) === Punctuator.HashHash;
        let operation = pasted ? Operation.RawArgument : Operation.ExpandedArgument;
        if (stringified) operation = Operation.StringifiedArgument;
        if (operation === Operation.ExpandedArgument)
          pool[draft + MacroField.Parameters + parameter] |= ParameterMark.Expanded;
        else pool[draft + MacroField.Flags] |= MacroFlag.HasOperators;
        pool[next++] = encodeOperation(operation, parameter, spaced);
      } else if (token === Word.VariadicOptional && (flags & MacroFlag.Variadic) !== 0) {
        if (isOptional) return this.fail(messages.nestedOptional, index);
        const close = this.optionalEnd(index, end);
        const last = close === FAILED ? FAILED : this.items(index + 2, close, next + 1, true);
        if (last === FAILED) return FAILED;
        const operation = stringified ? Operation.StringifiedOptional : Operation.Optional;
        pool[next] = encodeOperation(operation, last - next - 1, spaced);
        pool[last] = encodeOperation(Operation.OptionalEnd, 0, false);
        pool[draft + MacroField.Flags] |= MacroFlag.HasOperators;
        pool[draft + MacroField.Parameters + pool[draft + MacroField.ParameterCount] - 1] |= ParameterMark.Expanded;
        next = last + 1;
        index = close;
      } else if (stringified) {
        return this.fail(messages.hashWithoutParameter, index - 1);
      } else if (token === Punctuator.HashHash) {
        if (index === start || index === end - 1) return this.fail(messages.pasteAtEnd, index);
        if (pool[next - 1] !== PASTE) pool[next++] = PASTE;
        pool[draft + MacroField.Flags] |= MacroFlag.HasOperators;
      } else {
        pool[next++] = token | (spaced ? Mark.Space : 0) | (flags & Mark.Provenance);
      }
    }
    return next;
  }

  /** The index of the parenthesis that closes the `__VA_OPT__` at `keyword`. */
  private optionalEnd(keyword: number, end: number): number {
    if (this.at(keyword + 1) !== Punctuator.LeftParen) return this.fail(messages.optionalWithoutParenthesis, keyword);
    let depth = 0;
    for (let index = keyword + 1; index < end; index++) {
      if (this.at(index) === Punctuator.LeftParen) depth++;
      else if (this.at(index) === Punctuator.RightParen && --depth === 0) return index;
    }
    return this.fail(messages.unterminatedOptional, keyword);
  }

  private parameterIndex(name: Token): number {
    const pool = this.macros.pool;
    const count = pool[this.draft + MacroField.ParameterCount];
    for (let index = 0; index < count; index++) {
      if ((pool[this.draft + MacroField.Parameters + index] & Mark.Token) === name) return index;
    }
    return -1;
  }

  private at(index: number): Token {
    return this.tokens[index] & Mark.Token;
  }

  private fail<Values extends unknown[]>(kind: DiagnosticKind<Values>, index: number, ...values: Values): number {
    this.diagnostics.report(kind, this.positions[index], ...values);
    return FAILED;
  }
}

/** Whether two definitions differ at most in white space, strength and provenance. */
export function areAlike(pool: Int32Array, left: Macro, right: Macro): boolean {
  if (((pool[left] ^ pool[right]) & ~(MacroFlag.Weak | MacroFlag.Strong | Mark.Provenance)) !== 0) return false;
  const length = MacroField.Parameters + pool[left + MacroField.ParameterCount] + pool[left + MacroField.BodyLength];
  const unspaced = (item: number): number => (item < 0 ? item | 1 : item & Mark.Token);
  for (let index = MacroField.ParameterCount; index < length; index++) {
    if (unspaced(pool[left + index]) !== unspaced(pool[right + index])) return false;
  }
  return true;
}
