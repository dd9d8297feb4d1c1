/** What encloses an instruction in the source. Only a whole graph has scopes. */
import type { Conditional, ContextChange, InlinedCall, Variable } from "../types/tree.ts";

export const enum ScopeKind {
  /** The body of an inlined call; its arguments lie outside. */
  Inlined,
  /** From the declaration of a variable with a cleanup function to the end of its block. */
  Cleaned,
  /** The same for a variable-length array. */
  Allocated,
  /** From a `__context__` that has words to the end of its block. */
  Annotated,
  /** The second operand of a `?:`. */
  Chosen,
  /** The call of a variable's cleanup function. */
  Cleanup,
  /** The lock of a `__context__`, which is only named: the program runs none of this. */
  Uncomputed,
}

export type Opening =
  | { readonly kind: ScopeKind.Inlined; readonly call: InlinedCall }
  | { readonly kind: ScopeKind.Cleaned | ScopeKind.Allocated | ScopeKind.Cleanup; readonly variable: Variable }
  | { readonly kind: ScopeKind.Annotated | ScopeKind.Uncomputed; readonly statement: ContextChange }
  | { readonly kind: ScopeKind.Chosen; readonly conditional: Conditional };

export interface Scope {
  readonly opening: Opening;
  readonly outer: Scope | undefined;
  /** 1 for an outermost one. */
  readonly depth: number;
}

/** The innermost scope that holds both. */
export function commonScope(first: Scope | undefined, second: Scope | undefined): Scope | undefined {
  let [one, other] = [first, second];
  while (one !== other && one !== undefined && other !== undefined) {
    if (one.depth >= other.depth) one = one.outer;
    else other = other.outer;
  }
  return one === other ? one : undefined;
}
