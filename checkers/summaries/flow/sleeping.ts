/** Whether a function may sleep, and whether it begins or ends a section in which nothing may. */

import type { FunctionKey } from "../../facet.ts";
import type { PortableRange } from "../../sparse/dataflow/portable-terms.ts";
import type { AtomicKind } from "../../sparse/options/flow-rules.ts";
import {
  calledName,
  doubted,
  fewest,
  type Lead,
  type Owner,
  type PathStep,
  through,
  type Way,
  withArguments,
} from "./ways.ts";

export interface Entering {
  readonly kind: AtomicKind;
  /** The results with which it has entered. Absent for all. */
  readonly results?: PortableRange | undefined;
  readonly trail: readonly PathStep[];
}

export interface Sleeping {
  /** While its caller's section lasts. */
  readonly sleeps?: readonly Way[] | undefined;
  readonly enters?: readonly Entering[] | undefined;
  /** It may end such sections of its caller's. */
  readonly leaves?: readonly AtomicKind[] | undefined;
}

export interface SleepingDraft extends Omit<Sleeping, "sleeps"> {
  /** In the order of the code. One without a `callee` sleeps. */
  readonly calls?: readonly Lead[] | undefined;
}

export function linkSleeping(
  draft: SleepingDraft & Owner,
  summaryOf: (key: FunctionKey) => Sleeping | undefined,
): Sleeping {
  const ways: Way[] = [];
  let { leaves } = draft;
  let hasEntered = false;
  for (const lead of draft.calls ?? []) {
    const call = `'${draft.name}' calls '${calledName(lead)}'`;
    if (lead.callee === undefined) {
      ways.push(...through(draft, lead, `${call}, which may sleep`));
      continue;
    }
    const callee = summaryOf(lead.callee);
    // A function mostly calls into another file in such a state that what is doubtful there does not happen.
    const inner = (callee?.sleeps ?? []).filter(
      (way) => way.trail[0]?.file === draft.file || withArguments(way, lead.arguments ?? [])?.doubt === 0,
    );
    ways.push(...through(draft, lead, call, inner));
    if (callee?.leaves !== undefined && !hasEntered) {
      if (callee.enters === undefined && !lead.doubt) leaves ??= callee.leaves;
      break;
    }
    hasEntered ||= callee?.enters !== undefined;
  }
  return { sleeps: fewest(ways), enters: draft.enters, leaves };
}

/** Where only some targets sleep, a flag beside the member often says which, so that is doubtful. */
export function mergeSleeping(targets: readonly (Sleeping | undefined)[]): Sleeping {
  const sleepers = targets.filter((target) => target?.sleeps !== undefined);
  const ways = sleepers.flatMap((target) => target?.sleeps ?? []);
  const leaves = [...new Set(targets.flatMap((target) => target?.leaves ?? []))];
  return {
    sleeps:
      sleepers.length * 2 < targets.length
        ? undefined
        : fewest(doubted(ways, Number(sleepers.length < targets.length))),
    leaves: leaves.length > 0 ? leaves : undefined,
  };
}
