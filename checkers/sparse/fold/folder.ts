/**
 * The state of folding. Folding copies a typed tree: constants are computed, branches that cannot run are dropped, and
 * calls of inline functions become copies of their bodies. The original stays as it is, since an inline function is
 * copied anew for each call, with other constants for its parameters.
 */
import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { NO_POSITION, type Position } from "../lex/position.ts";
import type { AnalysisOptions } from "../options/options.ts";
import type { Case, Expression, FunctionBody, Label, Variable } from "../types/tree.ts";

/** What folding asks of the unit. */
export interface FoldHost {
  readonly options: AnalysisOptions;
  readonly diagnostics: DiagnosticList;
  /** Type-checks the body the first time that it is asked for. */
  inlineBody(callee: Variable): FunctionBody | undefined;
  /** Where the parameters of a function's last declaration begin. */
  parametersPosition(callee: Variable): Position;
  /** Whether code that has not been type-checked yet could change a static variable. */
  mayBeWrittenLater(variable: Variable): boolean;
}

/** Rough prices of computing an expression; 0 is a constant. They decide where a branch is not worth having. */
export const enum Cost {
  Branch = 10,
  Select = 20,
  /** May trap. */
  Unsafe = 100,
  Effects = 10_000,
}

/** The `switch` whose body is being folded. */
export interface OpenSwitch {
  readonly position: Position;
  readonly value: Expression;
  /** `Folder.skippedBy` around it. */
  readonly skippedBy: Position;
  /** Whether one of the cases so far is that of a constant `value`. */
  hasMatched: boolean;
}

/** One copy of a function's body. */
export class Instance {
  readonly variables = new Map<Variable, Variable>();
  labels: Map<Label, Label> | undefined = undefined;
  /** Counts labels and cases, since code that holds one may be entered though it is never fallen into. */
  entryCount = 0;
  cases: Case[] = [];
  switch: OpenSwitch | undefined = undefined;

  constructor(
    readonly callee: Variable | undefined,
    readonly caller: Instance | undefined,
  ) {}

  label(original: Label): Label {
    this.labels ??= new Map();
    let label = this.labels.get(original);
    if (label === undefined) {
      label = { position: original.position };
      this.labels.set(original, label);
    }
    return label;
  }
}

export class Folder {
  /** Of the expression folded last. */
  cost = 0;
  instance = new Instance(undefined, undefined);
  /** A constant is wanted while types are still being checked: nothing is inlined, and no variable's fate is known. */
  isEarly = false;
  /** The code cannot be reached and will be dropped; it is folded only for its diagnostics. */
  isDead = false;
  /** The `if` or `switch` whose constant passes over the code being folded, if any. */
  skippedBy: Position = NO_POSITION;
  /** Set whenever the value of a variable is taken for a constant. */
  hasReadVariable = false;
  /** Off where calls are to stay calls. */
  inlines = true;
  /** In the current function. */
  inlinedCount = 0;
  readonly foldedStatics = new Set<Variable>();
  /** Inline functions that have given the diagnostics they give without constant arguments. */
  readonly seenInlines = new Set<Variable>();

  constructor(readonly host: FoldHost) {}
}
