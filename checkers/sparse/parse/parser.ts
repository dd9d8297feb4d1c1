/**
 * The parser's state: where it is, what is in scope and what it has found. The grammar is in the files beside this.
 *
 * After a failed `expect` the parser is derailed: it sees a token that matches nothing, so every rule returns
 * without further complaint, until one expects a semicolon and skips to the next.
 */

import { type Diagnostic, type DiagnosticKind, UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { parserDiagnostics as say } from "../diagnostics/parser.ts";
import { Limit } from "../language/limits.ts";
import { bracketStep } from "../lex/characters.ts";
import type { Position } from "../lex/position.ts";
import { Punctuator, type SpellingTable, type Token, TokenKind } from "../lex/token.ts";
import { Keyword, keywordTable, YIELDS } from "./keywords.ts";
import type { FunctionLabels } from "./labels.ts";
import type { ParsedNumber } from "./numbers.ts";
import type { PackChange } from "./packing.ts";
import { Meaning, Scope } from "./scope.ts";
import {
  type Declarator,
  type EagerCheck,
  type Enumerator,
  type Expression,
  type Missing,
  NO_NAME,
  Syntax,
  type TaggedType,
} from "./syntax.ts";

/** What parsing depends on of the command line. */
export interface ParseSettings {
  readonly intBits: number;
  readonly longBits: number;
  readonly standard: number;
  /** For `--emit=xml`: makes an entry of each mention of a tag at file scope, not only of its definition. */
  readonly listsMentions: boolean;
  /** Keeps what only object code depends on: the `linkage` of attributes, and `verbatim` events. */
  readonly compiles: boolean;
}

/** Something that gets a name at file scope; a `TaggedType` is there for its definition. */
export type ScopeEntry = Declarator | Enumerator | TaggedType;

/**
 * What the parser leaves for each unit to do, in source order. `horizon` counts the parse's entries that come before
 * it.
 */
export type ParseEvent = { readonly horizon: number; readonly owner: Position } & (
  | { readonly kind: "diagnostic"; readonly diagnostic: Diagnostic }
  | { readonly kind: "check"; readonly subject: EagerCheck; readonly functionName: Token }
  /** An asm statement or a pragma at file scope. */
  | { readonly kind: "verbatim"; readonly text: string; readonly isPragma: boolean }
);

/** What has come of the top-level declarations since `Parser.begin`. */
export interface ParserOutput {
  readonly entries: ScopeEntry[];
  readonly events: ParseEvent[];
  /** The locals that may hide a global, for `-Wshadow`: a row of `LocalField`s for each. */
  readonly locals: number[];
}

export const enum LocalField {
  Name,
  Position,
  Horizon,
  Owner,
  EventsBefore,
  Count,
}

const DERAILED: Token = Punctuator.HashHash;

/** Thrown where the code is nested too deeply to go on. */
export class NestingExceeded extends UnitAbandoned {}

export class Parser {
  readonly scope = new Scope();
  readonly numbers = new Map<Token, ParsedNumber>();
  private readonly keywords: Uint8Array;
  settings: ParseSettings = { intBits: 32, longBits: 64, standard: 2011, listsMentions: false, compiles: false };

  tokens: Int32Array = new Int32Array(0);
  positions: Int32Array = new Int32Array(0);
  index = 0;
  token: Token = Punctuator.EndOfInput;
  private endPosition: Position = 0;
  derailed = false;
  errorCount = 0;
  private depth = 0;

  output: ParserOutput = { entries: [], events: [], locals: [] };
  /** The start of the top-level declaration being parsed. */
  owner: Position = 0;
  /** The function whose body is being parsed, if any. */
  functionName: Token = NO_NAME;
  packChanges: readonly PackChange[] = [];
  /** Absent outside a function body. */
  labels: FunctionLabels | undefined = undefined;

  /** What stood in the parentheses that were closed last. */
  lastGroup: Expression | undefined = undefined;
  loopDepth = 0;
  /** The number of cases so far in the innermost switch; -1 outside one. */
  caseCount = -1;

  constructor(readonly spellings: SpellingTable) {
    this.keywords = keywordTable(spellings);
  }

  configure(settings: ParseSettings): void {
    if (settings !== this.settings) this.numbers.clear();
    this.settings = settings;
  }

  begin(tokens: Int32Array, positions: Int32Array, endPosition: Position, meaningOf: (name: Token) => Meaning): void {
    this.scope.begin(this.spellings.count, meaningOf);
    this.tokens = tokens;
    this.positions = positions;
    this.endPosition = endPosition;
    this.output = { entries: [], events: [], locals: [] };
    this.labels = undefined;
    this.functionName = NO_NAME;
    this.packChanges = [];
    this.errorCount = 0;
    this.depth = 0;
    this.loopDepth = 0;
    this.caseCount = -1;
    this.moveTo(0);
  }

  moveTo(index: number): void {
    this.index = index;
    this.derailed = false;
    this.token = index < this.tokens.length ? this.tokens[index] : Punctuator.EndOfInput;
  }

  advance(): void {
    this.moveTo(this.derailed ? this.index : this.index + 1);
  }

  get position(): Position {
    return this.index < this.tokens.length ? this.positions[this.index] : this.endPosition;
  }

  peek(distance = 1): Token {
    const index = this.index + distance;
    return index < this.tokens.length ? this.tokens[index] : Punctuator.EndOfInput;
  }

  /** As a method, so that the type checker does not remember the answer across calls that move on. */
  at(token: Token): boolean {
    return this.token === token;
  }

  accept(token: Token): boolean {
    if (this.token !== token) return false;
    this.moveTo(this.index + 1);
    return true;
  }

  expect(token: Punctuator, where: string): void {
    if (this.accept(token)) return;
    if (!this.derailed) {
      this.report(say.expected, this.position, this.spellings.text(token), where);
      this.report(say.got, this.position, this.show());
    }
    if (token === Punctuator.Semicolon) {
      this.skipTo(token);
    } else {
      this.derailed = true;
      this.token = DERAILED;
    }
  }

  /** Reports the current token as unexpected, unless the parser is derailed. */
  complain(text: string, position = this.position): Missing {
    if (!this.derailed) this.report(say.syntax, position, text);
    return this.missing();
  }

  missing(): Missing {
    return { kind: Syntax.Missing, position: this.position };
  }

  skipTo(token: Punctuator): void {
    this.moveTo(this.index);
    while (this.token !== token && this.token !== Punctuator.EndOfInput) this.advance();
  }

  /** Skips a bracketed group, from its opening bracket. */
  skipGroup(): void {
    let depth = 0;
    do {
      depth += bracketStep(this.token);
      this.advance();
    } while (depth > 0 && this.token !== Punctuator.EndOfInput);
  }

  show(): string {
    return this.token === Punctuator.EndOfInput ? "end-of-input" : this.spellings.text(this.token);
  }

  nameOf({ name }: Declarator): string {
    return name === NO_NAME ? "<noident>" : this.spellings.text(name);
  }

  /** The tokens from `start` up to the current one, without blanks. */
  textFrom(start: number): string {
    let text = "";
    for (let index = start; index < this.index; index++) text += this.spellings.text(this.tokens[index]);
    return text;
  }

  keywordOf(token: Token): Keyword {
    if (token >= this.keywords.length) return Keyword.None;
    const keyword = this.keywords[token];
    if (keyword < YIELDS) return keyword;
    return this.scope.isDeclared(token) ? Keyword.None : keyword - YIELDS;
  }

  isReserved(token: Token): boolean {
    return token < this.keywords.length && this.keywords[token] !== Keyword.None && this.keywords[token] < YIELDS;
  }

  isIdentifier(token: Token): boolean {
    return token >= Punctuator.Count && this.spellings.kind(token) === TokenKind.Identifier;
  }

  isTypedefName(token: Token): boolean {
    const local = this.scope.local(token);
    if (local === undefined) return this.scope.isGlobalTypedef(token);
    return local.kind === Syntax.Declarator && local.specifiers.isTypedef;
  }

  beginsType(token: Token): boolean {
    if (!this.isIdentifier(token)) return false;
    const keyword = this.keywordOf(token);
    return keyword === Keyword.None ? this.isTypedefName(token) : keyword <= Keyword.LastSpecifier;
  }

  /** A link in a chain of `?:` or `=` nests too, but it takes far less stack than brackets do, and so weighs less. */
  descend(weight: number = Limit.ChainLinksPerLevel): void {
    this.depth += weight;
    if (this.depth <= Limit.Nesting * Limit.ChainLinksPerLevel) return;
    this.report(say.tooDeep, this.position, Limit.Nesting);
    throw new NestingExceeded();
  }

  ascend(weight: number = Limit.ChainLinksPerLevel): void {
    this.depth -= weight;
  }

  report<Values extends unknown[]>(kind: DiagnosticKind<Values>, position: Position, ...values: Values): Diagnostic {
    const { events, entries } = this.output;
    const owner = this.owner;
    const diagnostic: Diagnostic = { kind, position, text: kind.wording(...values), notes: [], owner };
    if (kind.severity === "error") this.errorCount++;
    events.push({ kind: "diagnostic", diagnostic, horizon: entries.length, owner });
    return diagnostic;
  }

  /** Has the unit check something whether or not it is used. */
  requestCheck(subject: EagerCheck): void {
    const { events, entries } = this.output;
    events.push({
      kind: "check",
      subject,
      functionName: this.functionName,
      horizon: entries.length,
      owner: this.owner,
    });
  }

  /** Brings a name into the current scope. */
  declare(declared: Declarator | Enumerator): void {
    const { name, position } = declared;
    const isDeclarator = declared.kind === Syntax.Declarator;
    if (this.isReserved(name)) this.report(say.reservedWord, position, this.spellings.text(name));
    if (this.isReserved(name) && !(isDeclarator && declared.derivation?.kind === Syntax.Function)) return;
    if (this.labels !== undefined) {
      this.scope.bind(declared);
    } else {
      this.scope.declareGlobal(
        name,
        isDeclarator && declared.specifiers.isTypedef ? Meaning.Typedef : Meaning.Ordinary,
      );
      this.output.entries.push(declared);
    }
  }
}
