/** What a function is sure to free. Dropping a reference frees only sometimes, and so does not count. */

import type { FunctionKey } from "../../facet.ts";
import type { PortableRange } from "../../sparse/dataflow/portable-terms.ts";
import type { Field } from "../../sparse/dataflow/terms.ts";
import { type Condition, calledName, type Lead, type Owner, through, type Way } from "./ways.ts";

export interface Freed {
  readonly parameter: number;
  /** It frees what this member of the parameter points to, and leaves the member as it is. */
  readonly member?: Field | undefined;
  /** Only where it has one of these results. */
  readonly results?: PortableRange | undefined;
}

export interface Freeing {
  readonly frees?: readonly (Way & Freed)[] | undefined;
}

/** With a `callee`, the pointer is passed to that as its argument `index`. Else it is freed there. */
export type FreeingLead = Lead & { readonly index: number; readonly inner?: Way | undefined };

export interface FreeingDraft {
  /** Every path that meets the conditions takes one of the leads. */
  readonly frees?:
    | readonly (Freed & { readonly conditions: readonly Condition[]; readonly leads: readonly FreeingLead[] })[]
    | undefined;
}

const MOST_FREED = 8;

export function linkFreeing(
  draft: FreeingDraft & Owner,
  summaryOf: (key: FunctionKey) => Freeing | undefined,
): Freeing {
  const frees = (draft.frees ?? []).flatMap(({ leads, conditions, ...freed }) => {
    const choices = leads.map((given): (Way & Freed)[] => {
      const lead = { ...given, conditions };
      const text = `'${draft.name}' passes it to '${calledName(lead)}'`;
      if (lead.callee === undefined) {
        const ways = through(
          draft,
          lead,
          lead.inner?.trail.length ? text : `${text}, which frees it`,
          lead.inner && [lead.inner],
        );
        return ways.map((way) => ({ ...way, ...freed }));
      }
      return (summaryOf(lead.callee)?.frees ?? [])
        .filter(({ parameter, member, results }) => parameter === lead.index && !results && !(member && freed.member))
        .flatMap((inner) =>
          through(draft, lead, text, [inner]).map((way) => ({
            ...way,
            ...freed,
            member: freed.member ?? inner.member,
          })),
        );
    });
    return common(choices);
  });
  return { frees: frees.length > 0 ? frees.slice(0, MOST_FREED) : undefined };
}

function common(choices: readonly (readonly (Way & Freed)[])[]): (Way & Freed)[] {
  const keyOf = ({ parameter, member, results, conditions }: Way & Freed): string =>
    JSON.stringify([parameter, member, results, conditions]);
  return choices[0].filter((way) => choices.every((others) => others.some((other) => keyOf(other) === keyOf(way))));
}

export function mergeFreeing(targets: readonly (Freeing | undefined)[]): Freeing {
  const frees = common(targets.map((target) => target?.frees ?? []));
  return { frees: frees.length > 0 ? frees : undefined };
}
