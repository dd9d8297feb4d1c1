/** What the solver follows: a function's typed graph with terms for its registers, less all that makes no difference. */
import type { Position } from "../lex/position.ts";
import type { Term } from "./terms.ts";

export class Store {
  constructor(
    readonly address: Term,
    readonly value: Term,
    /** The whole object changes, so what was known of its members is forgotten. */
    readonly isClobber = false,
  ) {}
}

/** A step that means something only to the analysis that added it. */
export interface Event {
  /** All the terms that it evaluates or writes to. Stores that no event or branch depends on are dropped. */
  readonly operands: readonly Term[];
}

export interface Branch {
  /** The first successor is taken if this is not zero. */
  readonly condition: Term;
  /** It is written in the function itself, and not in one that was inlined. */
  readonly isOwn: boolean;
  readonly position: Position;
  /** Where the code goes on, for each successor. */
  readonly targets: readonly Position[];
}

export class Block<Own extends Event> {
  /** A jump to a block of no higher order closes a loop. */
  order = -1;
  steps: (Store | Own)[] = [];
  /** Without a branch any of them may be taken. A block that has none and does not return is a dead end. */
  successors: Block<Own>[] = [];
  branch: Branch | undefined = undefined;
  /** Where the function returns; 0 if it does not here. */
  returnsAt: Position = 0;

  constructor(readonly position: Position = 0) {}
}

/** The orders of the blocks between which a local variable may still be read. */
export interface Lifetime {
  readonly first: number;
  last: number;
}

export interface FlowGraph<Own extends Event> {
  /** By order; the first is the entry. */
  readonly blocks: readonly Block<Own>[];
  readonly lifetimes: ReadonlyMap<Term, Lifetime>;
}

/** Where a step stands. Messages do not point into headers, where every caller would get the same few lines. */
export interface StepLocation {
  /** In the function itself. */
  readonly position: Position;
  /** Where the step comes from an inline function of the checked file: that which is called here, and where in it. */
  readonly inlined: { readonly name: string; readonly position: Position } | undefined;
  /** It lies in an inline function of a header. */
  readonly isWrapped: boolean;
}
