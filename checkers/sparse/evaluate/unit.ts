/** What the names and types of one unit have turned out to be. Nothing is worked out until it is needed. */
import type { DiagnosticKind, DiagnosticList } from "../diagnostics/diagnostic.ts";
import { Folder, type FoldHost } from "../fold/folder.ts";
import type { Position, SourceLocation } from "../lex/position.ts";
import type { SpellingTable, Token } from "../lex/token.ts";
import type { AnalysisOptions } from "../options/options.ts";
import { type FileScope, NO_ENTRY } from "../parse/file-scope.ts";
import type { ParseEvent } from "../parse/parser.ts";
import type * as syntax from "../parse/syntax.ts";
import { BuiltinTypes } from "../types/builtin-types.ts";
import { showType } from "../types/print.ts";
import { type Case, type Expression, ExpressionKind, type FunctionBody, type Variable } from "../types/tree.ts";
import type { Type } from "../types/type.ts";
import { inlineBody, mayBeWrittenLater } from "./functions.ts";

/** One declaration of a name. */
export interface Entity {
  /** For an object or function, a view of its own, whose modifiers record what has been done to it so far. */
  type: Type;
  /** Absent for a typedef and an enumerator. */
  readonly variable: Variable | undefined;
  /** For an enumerator. */
  value: bigint | undefined;
}

/** Where a type is written. */
export interface Origin {
  readonly position: Position;
  readonly endPosition?: Position;
  readonly parameters?: readonly Origin[];
}

/** The function whose body is being checked. */
export interface FunctionState {
  readonly name: string;
  readonly returnType: Type;
  cases: Case[];
}

export interface UnitSources {
  readonly options: AnalysisOptions;
  readonly diagnostics: DiagnosticList;
  readonly spellings: SpellingTable;
  readonly scope: FileScope;
  readonly locate: (position: Position) => SourceLocation;
  /** The functions are wanted for their paths, and their types are another checker's business. */
  readonly isForPaths: boolean;
  /** The body of the function that an entry of `scope` defines. */
  readonly bodyOf: (entry: number) => syntax.Block;
}

export class Unit implements FoldHost {
  readonly options: AnalysisOptions;
  readonly diagnostics: DiagnosticList;
  readonly scope: FileScope;
  readonly types: BuiltinTypes;
  readonly folder: Folder;
  readonly findsNestedFlexible: boolean;
  /** `--emit=llvm`. */
  readonly compiles: boolean;
  /** Kept only for `--emit=xml`. */
  readonly origins: Map<Type, Origin> | undefined;

  /** Within the operand of `typeof` or `sizeof`. */
  isUncomputed = false;
  /** The last entry of `scope` that the code being checked can see. */
  horizon = 0;
  function: FunctionState | undefined = undefined;

  /** Those with file scope by their entry, the others and all enumerators by their syntax. */
  readonly entities = new Map<number | syntax.Local, Entity>();
  /** What each name with linkage stands for, and the entry that its type comes from. An overload goes by its first entry, negated. */
  readonly linked = new Map<Token, { readonly variable: Variable; entry: number }>();
  readonly builtins = new Map<Token, Entity>();
  /** The type of the declaration through which a variable was last named, so that `[assigned]` shows on that too. */
  readonly views = new Map<Variable, Type>();
  readonly tagged = new Map<Token | syntax.LocalTag | syntax.TagDefinition, Type>();
  /** Kept where working one out again would make a new type or repeat a diagnostic. */
  readonly baseTypes = new Map<syntax.Specifiers, Type>();
  readonly variableLengths = new Map<Type, Expression>();
  /** As in `sizeof(char[n])`, which allocates nothing. */
  readonly measuredArrays = new Set<syntax.ArrayDerivation>();
  readonly bitfieldWidths = new Map<syntax.Declarator, number>();
  readonly bodies = new Map<Variable, FunctionBody | undefined>();
  /** Functions that are checked by themselves though they are no plain definitions: nested, or inline but not inlined. */
  readonly extraFunctions = new Set<Variable>();

  /** Each `disable_context_analysis()` and `enable_context_analysis()` at file scope, with the last entry before it. */
  readonly lockSwitches: { readonly horizon: number; readonly words: readonly string[] }[] = [];

  /** Kept only where it `compiles`: the declarations in blocks, and the asm statements and pragmas at file scope. */
  readonly localDeclarators = new Map<Variable, syntax.Declarator>();
  readonly verbatim: Extract<ParseEvent, { kind: "verbatim" }>[] = [];

  /** By entry: the initializer that an `__auto_type` variable took its type from, so that it is evaluated only once. */
  readonly inferringValues = new Map<number, Expression>();
  /** The entries whose initializers have been evaluated. */
  readonly initialized = new Set<number>();
  readonly alignments = new Map<syntax.Alignment, number>();
  /** For `mayBeWrittenLater`: the last inline function that mentions each token, among the entries after `from`. */
  readonly inlineMentions = { from: Number.POSITIVE_INFINITY, last: new Map<Token, number>() };

  constructor(readonly sources: UnitSources) {
    this.options = sources.options;
    this.diagnostics = sources.diagnostics;
    this.scope = sources.scope;
    this.types = new BuiltinTypes(sources.options.target);
    this.folder = new Folder(this);
    this.findsNestedFlexible = sources.options.warnings.has("flexible-array-nested");
    this.compiles = sources.options.emit === "llvm";
    this.origins = sources.options.emit === "xml" ? new Map() : undefined;
  }

  /** Pointers of different types may be compared or chosen between, as a compiler allows and sparse does not. */
  get mixesPointers(): boolean {
    return this.compiles || (this.sources.isForPaths && this.function !== undefined);
  }

  text(token: Token): string {
    return this.sources.spellings.text(token);
  }

  report<Values extends unknown[]>(kind: DiagnosticKind<Values>, position: Position, ...values: Values): void {
    this.diagnostics.report(kind, position, ...values);
  }

  /** Continues the last diagnostic with a line that ends in a type. */
  noteType(position: Position, lead: string, type: Type): void {
    this.diagnostics.note(position, `   ${lead}${showType(type)}`);
  }

  invalid(position: Position): Expression {
    return { kind: ExpressionKind.Invalid, position, type: this.types.bad };
  }

  /** Reports an error, and gives what stands for the faulty expression. */
  fail<Values extends unknown[]>(kind: DiagnosticKind<Values>, position: Position, ...values: Values): Expression {
    this.report(kind, position, ...values);
    return this.invalid(position);
  }

  /** Whether an expression is itself what was reported last, and does not merely hold it. */
  wasJustReported({ position }: Expression): boolean {
    return this.diagnostics.items.at(-1)?.position === position;
  }

  /**
   * Does work as if at another place in the unit: with the names that are in scope there, and its owner for
   * diagnostics.
   */
  within<Result>(horizon: number, owner: Position, state: FunctionState | undefined, work: () => Result): Result {
    const { horizon: outerHorizon, function: outerState } = this;
    const outerOwner = this.diagnostics.owner;
    this.horizon = horizon;
    this.function = state;
    this.diagnostics.owner = owner;
    const result = work();
    this.horizon = outerHorizon;
    this.function = outerState;
    this.diagnostics.owner = outerOwner;
    return result;
  }

  /** Wraps work so that it is later done as if here. */
  deferred(work: () => void): () => void {
    const { horizon, function: state } = this;
    const { owner } = this.diagnostics;
    return () => this.within(horizon, owner, state, work);
  }

  inlineBody(callee: Variable): FunctionBody | undefined {
    return inlineBody(this, callee);
  }

  parametersPosition({ name, position }: Variable): Position {
    const entry = this.scope.find(this.sources.spellings.identifier(name));
    return (entry !== NO_ENTRY && (this.scope.entry(entry) as syntax.Declarator).derivation?.position) || position;
  }

  mayBeWrittenLater(variable: Variable): boolean {
    return mayBeWrittenLater(this, variable);
  }
}
