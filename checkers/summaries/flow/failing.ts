/** How a function that returns a pointer says that it has failed. */
import type { FunctionKey } from "../../facet.ts";
import { ALWAYS, calledName, fewest, type Lead, type Owner, through, type Way } from "./ways.ts";

/** Kinds of pointers, as a set of bits. */
export const enum Pointer {
  None = 0,
  Null = 1 << 0,
  Error = 1 << 1,
  Valid = 1 << 2,
  Any = Null | Error | Valid,
}

export interface Failing {
  readonly errors?: readonly Way[] | undefined;
  readonly nulls?: readonly Way[] | undefined;
  /** All that cannot be ruled out, with a way or without. Absent for `Pointer.Any`. */
  readonly returns?: Pointer | undefined;
}

export interface FailingDraft {
  /** With a `callee`, it returns that function's result where that is one of `kinds`. Else `kinds` is one kind. */
  readonly results?: readonly (Lead & { readonly kinds: Pointer })[] | undefined;
  /** What else it may return. */
  readonly returns?: Pointer | undefined;
}

export function linkFailing(
  draft: FailingDraft & Owner,
  summaryOf: (key: FunctionKey) => Failing | undefined,
): Failing {
  const errors: Way[] = [];
  const nulls: Way[] = [];
  let { returns = Pointer.Any } = draft;
  for (const lead of draft.results ?? []) {
    const callee = lead.callee === undefined ? undefined : (summaryOf(lead.callee) ?? {});
    const waysOf = (what: string, inner: readonly Way[] = []): Way[] => {
      const source = callee === undefined && lead.name === undefined ? "" : ` from '${calledName(lead)}'`;
      // Doubts do not add up: however remote a failure is, a test for the other kind misses it.
      const ways = callee && inner.map((way) => ({ ...way, doubt: lead.doubt ? 0 : way.doubt }));
      return through(draft, lead, `'${draft.name}' returns ${what}${source}`, ways);
    };
    // The function has tested for an error, which is believed unless the callee is known to return none.
    const isBelieved = lead.kinds === Pointer.Error && (callee?.returns ?? Pointer.Any) & Pointer.Error;
    if (lead.kinds & Pointer.Error)
      errors.push(...waysOf("an error pointer", callee?.errors ?? (isBelieved ? [ALWAYS] : [])));
    if (lead.kinds & Pointer.Null) nulls.push(...waysOf("NULL", callee?.nulls));
    returns |= lead.kinds & (callee?.returns ?? Pointer.Any);
  }
  return { errors: fewest(errors), nulls: fewest(nulls), returns: returns === Pointer.Any ? undefined : returns };
}

/** Where fewer than half the targets return an error pointer, the fault is theirs and not that of each caller. */
export function mergeFailing(targets: readonly (Failing | undefined)[]): Failing {
  const returns = targets.reduce((all: Pointer, target) => all | (target?.returns ?? Pointer.Any), Pointer.None);
  const failing = targets.filter((target) => target?.errors !== undefined);
  return {
    errors: failing.length * 2 < targets.length ? undefined : fewest(failing.flatMap((target) => target?.errors ?? [])),
    nulls: fewest(targets.flatMap((target) => target?.nulls ?? [])),
    returns: returns === Pointer.Any ? undefined : returns,
  };
}
