/** What the declarations of a function say about locks, before any lock is looked up. */

import { NONZERO, type Range, ZERO } from "../../dataflow/ranges.ts";
import type { ContextAnnotation, Variable } from "../../types/tree.ts";
import type { Type } from "../../types/type.ts";
import { isAnnotatedForClangOnly } from "./table.ts";

/** What is said of one lock. */
export interface Effect {
  /** How often it is held before the call, and after it whatever the result. */
  readonly entry: number;
  readonly exit: number;
  /** `__cond_acquires`: the results with which it is held once more. */
  readonly takenIf?: Range | undefined;
  /** `__must_not_hold`. */
  readonly isExcluded?: boolean | undefined;
  /** `__assumes_ctx_lock`: after the call, take it that the lock is held. */
  readonly isAssumed?: boolean | undefined;
}

export interface Annotations {
  /** The types of the declarations that name locks, that of the definition first. */
  readonly declarations: readonly Type[];
  /** A call takes, releases, needs or excludes a lock. */
  readonly bearOnLocks: boolean;
  /** `__no_context_analysis`: the body is not judged. */
  readonly isUnchecked: boolean;
  /** It is unchecked, and its annotations or an `__acquire_ret()` around each call stand for the body. */
  readonly isTrusted: boolean;
  /** See `isAnnotatedForClangOnly`. */
  readonly areForClangOnly: boolean;
}

const NONE: Annotations = {
  declarations: [],
  bearOnLocks: false,
  isUnchecked: false,
  isTrusted: false,
  areForClangOnly: false,
};

/** Undefined where it is about no lock. */
export function effectOf({ words, entry, exit }: ContextAnnotation): Effect | undefined {
  switch (words?.[0]) {
    case undefined:
      if (entry < 0) return undefined;
      return exit < 0 ? { entry, exit: 0, takenIf: NONZERO } : { entry, exit };
    case "acquires":
      return { entry: 0, exit: 1 };
    case "tries":
      return { entry: 0, exit: 0, takenIf: words?.includes("0") ? ZERO : NONZERO };
    case "releases":
      return { entry: 1, exit: 0 };
    case "requires":
      return { entry: 1, exit: 1 };
    case "excludes":
      return { entry: 0, exit: 0, isExcluded: true };
    case "assumes":
      return { entry: 0, exit: 0, isAssumed: true };
    default:
      return undefined;
  }
}

export function annotationsOf(callee: Variable | undefined): Annotations {
  if (callee?.annotatedTypes === undefined) return NONE;
  callee.annotations ??= read(callee.name, callee.annotatedTypes());
  return callee.annotations as Annotations;
}

function read(name: string, types: readonly Type[]): Annotations {
  if (types.length === 0) return NONE;
  const all = types.flatMap(({ contexts }) => contexts);
  const areForClangOnly = isAnnotatedForClangOnly(name);
  const unchecked = areForClangOnly ? [] : all.filter(({ words }) => words?.[0] === "unchecked");
  const bearOnLocks = !areForClangOnly && all.map(effectOf).some((effect) => effect !== undefined && !effect.isAssumed);
  return {
    declarations: types.filter(({ contexts }) => contexts.some(effectOf)),
    bearOnLocks,
    isUnchecked: unchecked.length > 0,
    isTrusted: unchecked.some(({ words }) => bearOnLocks || words?.includes("result")),
    areForClangOnly,
  };
}
