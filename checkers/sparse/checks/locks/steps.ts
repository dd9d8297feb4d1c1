/** The steps that the lock analysis puts into a flow graph. */

import type { FunctionKey } from "../../../facet.ts";
import type { Action, PortableHolding } from "../../../summaries/locks.ts";
import type { Event, StepLocation } from "../../dataflow/graph.ts";
import type { PlayedCall } from "../../dataflow/outcomes.ts";
import type { Lock } from "./identity.ts";
import type { Summary } from "./summary.ts";

export const enum StepKind {
  Lock,
  Hint,
  Call,
}

/** A step that can be to blame. */
interface JudgedStep extends Event, StepLocation {
  /** It counts, but nothing is reported of it: it lies in `context_unsafe()`, say. */
  readonly isUnchecked: boolean;
}

export interface LockStep extends JudgedStep {
  readonly kind: StepKind.Lock;
  readonly action: Action;
  readonly lock: Lock;
  /** The function that is called; empty for `__context__`. */
  readonly callee: string;
  /** That is an inline function of this file which calls nothing, so it cannot release a lock of the table. */
  readonly isEmpty?: boolean;
  /** For a step in another file, which has no position. */
  readonly foreign?: Pick<PortableHolding, "trail" | "through" | "hops">;
}

/**
 * A sign that a lock reached from the operands is held, or is released, by code that is not seen: `lockdep_assert_held()`,
 * or a call of a function in another file that is named like `port_unlock`.
 */
export interface Hint extends Event {
  readonly kind: StepKind.Hint;
  readonly releases: boolean;
}

/** A call of a function that does something to locks. */
export interface CallStep extends JudgedStep, PlayedCall {
  readonly kind: StepKind.Call;
  readonly callee: FunctionKey;
  readonly name: string;
  readonly summary: Summary;
}

export type Step = LockStep | Hint | CallStep;
