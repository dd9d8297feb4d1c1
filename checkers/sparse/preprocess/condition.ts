import type { DiagnosticKind, DiagnosticList } from "../diagnostics/diagnostic.ts";
import { expressionDiagnostics } from "../diagnostics/expressions.ts";
import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { Limit } from "../language/limits.ts";
import { Mark, Word } from "../lex/marks.ts";
import type { Position } from "../lex/position.ts";
import { PRECEDENCE } from "../lex/precedence.ts";
import type { Spellings } from "../lex/spellings.ts";
import { Punctuator, type Token, TokenKind } from "../lex/token.ts";
import {
  applyBinary,
  type ConditionValue,
  characterValue,
  FALSE,
  integerValue,
  TRUE,
  wrapped,
} from "./condition-values.ts";
import { Dialect } from "./dialect.ts";
import type { Expander } from "./expander.ts";
import type { MacroTable } from "./macro-table.ts";
import type { TokenOperators } from "./token-operators.ts";

/** Thrown once an error has been reported; the condition then counts as false. */
const BAD_CONDITION = Symbol("bad condition");
const PREFIXES: readonly Token[] = [Punctuator.Bang, Punctuator.Minus, Punctuator.Plus, Punctuator.Tilde];

/** Evaluates the expression of an `#if` while it reads it. Where `live` is false the value is not used. */
export class ConditionEvaluator {
  private marked = 0;
  private token: Token = 0;
  private position: Position = 0;
  private nesting = 0;

  constructor(
    private readonly spellings: Spellings,
    private readonly macros: MacroTable,
    private readonly operators: TokenOperators,
    private readonly expander: Expander,
    private readonly diagnostics: DiagnosticList,
    private readonly dialect: () => number,
  ) {}

  /** Reads from the expander's cursor to the end of the line. */
  evaluate(): boolean {
    this.nesting = 0;
    this.advance();
    if (this.atEnd()) return false;
    try {
      const value = this.conditional(true);
      if (!this.atEnd()) this.diagnostics.report(messages.garbageAtEnd, this.position, this.rest());
      return value.number !== 0n;
    } catch (error) {
      if (error !== BAD_CONDITION) throw error;
      this.rest();
      return false;
    }
  }

  // conditional: binary ("?" expression? ":" conditional)?
  private conditional(live: boolean): ConditionValue {
    const condition = this.binary(1, live);
    if (!this.accept(Punctuator.Question)) return condition;
    this.enter();
    const holds = condition.number !== 0n;
    const first = this.token === Punctuator.Colon ? condition : this.expression(live && holds);
    this.expect(Punctuator.Colon, "in conditional expression");
    const second = this.conditional(live && !holds);
    this.nesting--;
    return wrapped(holds ? first.number : second.number, first.isUnsigned || second.isUnsigned);
  }

  // expression: conditional ("," conditional)*
  private expression(live: boolean): ConditionValue {
    let value = this.conditional(live);
    while (this.accept(Punctuator.Comma)) value = this.conditional(live);
    return value;
  }

  // binary: unary (operator unary)*, by precedence
  private binary(lowest: number, live: boolean): ConditionValue {
    let left = this.unary(live);
    for (;;) {
      const { token: operator, position } = this;
      const precedence = PRECEDENCE[operator] ?? 0;
      if (precedence < lowest) return left;
      this.advance();
      this.requireOperand(messages.missingOperand, this.position, this.spellings.text(operator));
      const isDecided = operator === (left.number === 0n ? Punctuator.LogicalAnd : Punctuator.LogicalOr);
      this.enter();
      const result = applyBinary(operator, left, this.binary(precedence + 1, live && !isDecided));
      this.nesting--;
      if (result === undefined && live) {
        if (operator === Punctuator.Slash || operator === Punctuator.Percent)
          this.diagnostics.report(expressionDiagnostics.divisionByZero, position);
        this.fail(messages.badCondition, position);
      }
      left = result ?? FALSE;
    }
  }

  // unary: ("+" | "-" | "~" | "!") unary | "(" expression ")" | primary
  private unary(live: boolean): ConditionValue {
    const { token: operator, position } = this;
    const isPrefix = PREFIXES.includes(operator);
    if (!isPrefix && operator !== Punctuator.LeftParen) return this.primary(live);
    this.enter();
    this.advance();
    if (isPrefix) this.requireOperand(messages.missingUnaryOperand, position);
    else if (this.token === Punctuator.RightParen) {
      this.diagnostics.report(messages.emptyParentheses, this.position);
      this.fail(messages.badConditionType, position);
    }
    const value = isPrefix ? this.unary(live) : this.expression(live);
    if (!isPrefix) this.expect(Punctuator.RightParen, "in expression");
    this.nesting--;
    if (operator === Punctuator.Bang) return value.number === 0n ? TRUE : FALSE;
    if (operator === Punctuator.Minus) return wrapped(-value.number, value.isUnsigned);
    return operator === Punctuator.Tilde ? wrapped(~value.number, value.isUnsigned) : value;
  }

  // primary: number | character | identifier | "defined" identifier | "defined" "(" identifier ")"
  private primary(live: boolean): ConditionValue {
    const { token, position } = this;
    if (token === Word.Defined) return this.defined();
    const kind = this.spellings.kind(token);
    const text = this.operators.show([token], 0, 1);
    let value: ConditionValue | undefined;
    if (kind === TokenKind.Number) value = this.number(text);
    else if (kind === TokenKind.Character) value = characterValue(text, (this.dialect() & Dialect.UnsignedChar) !== 0);
    else if (kind === TokenKind.Identifier) return this.identifier(text, live);
    else if (kind !== TokenKind.String && !this.atEnd()) this.fail(messages.garbageAtEnd, position, this.rest());
    if (value === undefined) this.fail(messages.badCondition, position);
    this.advance();
    return value;
  }

  private identifier(name: string, live: boolean): ConditionValue {
    const position = this.position;
    this.advance();
    if (this.token === Punctuator.LeftParen) {
      this.diagnostics.report(messages.callInCondition, this.position);
      this.fail(messages.badConditionType, this.position);
    }
    if ((name === "true" || name === "false") && (this.dialect() & Dialect.C23) !== 0)
      return name === "true" ? TRUE : FALSE;
    if (live) this.diagnostics.report(messages.undefinedIdentifier, position, name);
    return FALSE;
  }

  private number(text: string): ConditionValue | undefined {
    if (text === "1") return TRUE;
    if (text === "0") return FALSE;
    const value = integerValue(text);
    if (value === undefined || value.number < 2n ** 63n) return value;
    if (value.number >= 2n ** 64n) this.fail(messages.conditionConstantTooBig, this.position, text);
    if (!value.isUnsigned && text[0] !== "0")
      this.diagnostics.report(messages.conditionConstantUnsigned, this.position, text);
    return wrapped(value.number, true);
  }

  private defined(): ConditionValue {
    const expander = this.expander;
    let name = expander.takeRaw() & Mark.Token;
    const isParenthesized = name === Punctuator.LeftParen;
    if (isParenthesized) name = expander.takeRaw() & Mark.Token;
    if (this.spellings.kind(name) !== TokenKind.Identifier) this.fail(messages.expectedIdentifier, expander.position);
    if (isParenthesized && (expander.takeRaw() & Mark.Token) !== Punctuator.RightParen) {
      this.diagnostics.report(messages.unclosedDefined, expander.position);
    }
    const value = this.macros.isDefined(name) ? TRUE : FALSE;
    this.advance();
    return value;
  }

  private advance(): void {
    this.marked = this.expander.takeExpanded();
    this.token = this.marked & Mark.Token;
    this.position = this.expander.position;
  }

  private atEnd(): boolean {
    return this.token === Word.EndOfLine;
  }

  private requireOperand<Values extends unknown[]>(
    kind: DiagnosticKind<Values>,
    position: Position,
    ...values: Values
  ): void {
    if (this.atEnd()) this.fail(kind, position, ...values);
    if (this.token >= Punctuator.Count || PREFIXES.includes(this.token) || this.token === Punctuator.LeftParen) return;
    this.diagnostics.report(kind, position, ...values);
    this.fail(messages.garbageAtEnd, this.position, this.rest());
  }

  private accept(token: Token): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  private expect(token: Token, where: string): void {
    if (this.accept(token)) return;
    this.diagnostics.report(messages.expectedInCondition, this.position, this.spellings.text(token), where);
    this.fail(messages.gotInCondition, this.position, this.spellings.text(this.token));
  }

  /** Reads what is left of the line, and returns its text. */
  private rest(): string {
    const tokens: number[] = [];
    for (; !this.atEnd(); this.advance()) tokens.push(this.marked);
    return this.operators.show(tokens, 0, tokens.length);
  }

  private enter(): void {
    if (++this.nesting > Limit.Nesting)
      this.fail(messages.pastLimit, this.position, "#if nested too deeply", Limit.Nesting);
  }

  private fail<Values extends unknown[]>(kind: DiagnosticKind<Values>, position: Position, ...values: Values): never {
    this.diagnostics.report(kind, position, ...values);
    throw BAD_CONDITION;
  }
}
