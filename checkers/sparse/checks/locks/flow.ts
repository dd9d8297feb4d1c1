/** The flow graph of one function, cut down to what bears on its locks. */

import type { Position } from "../../lex/position.ts";
import type { Variable } from "../../types/tree.ts";
import type { Lock } from "./identity.ts";
import type { Term } from "./terms.ts";

export const enum StepKind {
  Store,
  Clobber,
  Lock,
  Hint,
  Call,
}

export interface Store {
  readonly kind: StepKind.Store;
  readonly address: Term;
  readonly value: Term;
}

/** Code that is not followed gets a pointer, and may write through it. */
export interface Clobber {
  readonly kind: StepKind.Clobber;
  readonly address: Term;
  readonly value: Term;
}

export const enum Action {
  Acquire,
  /** An acquisition that would have failed rather than waited. */
  Try,
  /** `__context__(lock, 1)`. */
  Claim,
  /** Afterwards the lock may be held or not: releasing it is right, and so is not releasing it. */
  MayAcquire,
  MayRelease,
  Release,
  /** A call that must be made with the lock, and one that must be made without it. */
  Require,
  Exclude,
}

/** Where a step stands. */
export interface StepLocation {
  /** In the function itself. */
  readonly position: Position;
  /** Where the step comes from an inline function of the checked file: that which is called here, and where in it. */
  readonly inlined: { readonly name: string; readonly position: Position } | undefined;
}

/** A step that can be to blame. */
interface JudgedStep extends StepLocation {
  /** It counts, but nothing is reported of it: it lies in `context_unsafe()`, say. */
  readonly isUnchecked: boolean;
}

export interface LockStep extends JudgedStep {
  readonly kind: StepKind.Lock;
  readonly action: Action;
  readonly lock: Lock;
  /** The function that is called; empty for `__context__`. */
  readonly callee: string;
  /** It lies in an inline function of a header. */
  readonly isWrapped: boolean;
}

/**
 * A sign that a lock reached from the arguments is held, or is released, by code that is not seen: `lockdep_assert_held()`,
 * or a call of a function in another file that is named like `port_unlock`.
 */
export interface Hint {
  readonly kind: StepKind.Hint;
  readonly releases: boolean;
  readonly arguments: readonly Term[];
}

/** A call of a function of the unit that does something to locks. */
export interface CallStep extends JudgedStep {
  readonly kind: StepKind.Call;
  readonly callee: Variable;
  readonly arguments: readonly Term[];
  /** Where the result goes. */
  readonly result: Term;
}

export type Step = Store | Clobber | LockStep | Hint | CallStep;

export class Block {
  /** Follows the text, so a jump to a block of no higher order closes a loop. */
  order = -1;
  steps: Step[] = [];
  /** With a condition, the first is taken if it holds. A block that has none and does not return is a dead end. */
  successors: Block[] = [];
  condition: Term | undefined = undefined;
  /** The condition is written in the function itself, and not in one that was inlined. */
  isOwnBranch = false;
  /** Where the function returns; 0 if it does not here. */
  returnsAt: Position = 0;
}

/** The orders of the blocks between which a local variable may still be read. */
export interface Lifetime {
  readonly first: number;
  last: number;
}

export interface FlowGraph {
  /** By order; the first is the entry. */
  readonly blocks: readonly Block[];
  readonly lifetimes: ReadonlyMap<Term, Lifetime>;
}
