/** What a call does: a rule of the table counts first, then the callee's body, then the types of the arguments. */
import type { FlowSummary } from "../../../summaries/flow/facet.ts";
import { Pointer } from "../../../summaries/flow/failing.ts";
import { ALWAYS, type Condition, UNPROVED } from "../../../summaries/flow/ways.ts";
import { exportRange } from "../../dataflow/portable-terms.ts";
import { NONZERO } from "../../dataflow/ranges.ts";
import type { FlowRule } from "../../options/flow-rules.ts";
import type { Expression } from "../../types/tree.ts";

/** `__GFP_DIRECT_RECLAIM`, the bit of `GFP_KERNEL` that lets an allocation sleep. */
export const MAY_BLOCK = 0x400;

export function holdsFlags({ type }: Expression): boolean {
  return type.plain.name === "gfp_t";
}

const FAILURES = {
  null: { nulls: [ALWAYS], errors: undefined, returns: Pointer.Null | Pointer.Valid },
  error: { nulls: undefined, errors: [ALWAYS], returns: Pointer.Error | Pointer.Valid },
  "error-or-null": { nulls: [ALWAYS], errors: [ALWAYS], returns: Pointer.Any },
  never: { nulls: undefined, errors: undefined, returns: Pointer.Valid },
} as const;

/** `sleeps` takes the place of the rule's own. */
export function withRule(known: FlowSummary | undefined, rule: FlowRule, sleeps: FlowRule["sleeps"]): FlowSummary {
  if (rule.isIgnored || rule.meaning !== undefined) return {};
  const { enters, leaves, frees, uses, fails } = rule;
  const results = rule.needsSuccess ? exportRange(NONZERO) : undefined;
  const conditions: Condition[] =
    typeof sleeps === "number" ? [[sleeps, MAY_BLOCK, exportRange(NONZERO), UNPROVED]] : [];
  const locks = enters !== undefined || leaves !== undefined;
  return {
    ...known,
    ...((locks || sleeps !== undefined) && {
      sleeps: sleeps === undefined || sleeps === false ? undefined : [{ ...ALWAYS, conditions }],
      enters: enters?.map((kind) => ({ kind, results, trail: [] })),
      leaves,
    }),
    ...(frees !== undefined && { frees: [{ ...ALWAYS, parameter: frees, results }] }),
    ...(uses !== undefined && { uses }),
    ...(fails !== undefined && FAILURES[fails]),
  };
}
