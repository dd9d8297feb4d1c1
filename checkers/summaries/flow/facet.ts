/** What the flow checker knows of the functions that a file calls. */
import type { Facet } from "../../facet.ts";
import { type Failing, type FailingDraft, linkFailing, mergeFailing } from "./failing.ts";
import { type Freeing, type FreeingDraft, linkFreeing, mergeFreeing } from "./freeing.ts";
import { linkSleeping, mergeSleeping, type Sleeping, type SleepingDraft } from "./sleeping.ts";
import type { Owner } from "./ways.ts";

/** What needs no linking. */
interface Plain {
  /** The parameters that it reads or writes through before it tests anything. */
  readonly uses?: readonly number[] | undefined;
  readonly neverReturns?: true | undefined;
  /** Its result, if that is always the same, as a stub's is. */
  readonly constant?: number | undefined;
}

export type FlowSummary = Sleeping & Failing & Freeing & Plain;
export type FlowDraft = Owner & SleepingDraft & FailingDraft & FreeingDraft & Plain;

function unlessEmpty(summary: FlowSummary): FlowSummary | undefined {
  const entries = Object.entries(summary).filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export const flowFacet: Facet<FlowDraft, FlowSummary> = {
  name: "flow",

  needs: ({ calls = [], results = [], frees = [] }) =>
    [...calls, ...results, ...frees.flatMap(({ leads }) => leads)].flatMap(({ callee }) => callee ?? []),

  link: (draft, summaryOf) =>
    unlessEmpty({
      ...linkSleeping(draft, summaryOf),
      ...linkFailing(draft, summaryOf),
      ...linkFreeing(draft, summaryOf),
      uses: draft.uses,
      neverReturns: draft.neverReturns,
      constant: draft.constant,
    }),

  merge: (targets) => unlessEmpty({ ...mergeSleeping(targets), ...mergeFailing(targets), ...mergeFreeing(targets) }),
};
