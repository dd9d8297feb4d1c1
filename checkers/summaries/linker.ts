/** Turns the drafts of many files into summaries, for only those functions that are asked for. */

import { type Facet, type FunctionKey, isMemberKey } from "../facet.ts";
import { calleesFirst } from "../sparse/dataflow/call-order.ts";

/** How often the functions of a recursion are gone through. */
const MOST_ROUNDS = 4;

export interface Drafts {
  /** One for each definition of the function; undefined where that has nothing to say. */
  of(key: FunctionKey): readonly unknown[];
  targetsOf(member: FunctionKey): readonly FunctionKey[];
}

/** A summary does not depend on the order in which they are asked for. */
export class Linker {
  private readonly summaries = new Map<FunctionKey, unknown>();

  constructor(
    private readonly facet: Facet,
    private readonly drafts: Drafts,
  ) {}

  summaryOf(key: FunctionKey): unknown {
    if (!this.summaries.has(key)) {
      const isOpen = (each: FunctionKey): boolean => !this.summaries.has(each);
      for (const group of calleesFirst([key], (each) => this.needsOf(each).filter(isOpen)))
        this.linkGroup(group.sort());
    }
    return this.summaries.get(key);
  }

  private needsOf(key: FunctionKey): readonly FunctionKey[] {
    if (isMemberKey(key)) return this.drafts.targetsOf(key);
    return this.drafts.of(key).flatMap((draft) => (draft === undefined ? [] : this.facet.needs(draft)));
  }

  private linkGroup(group: readonly FunctionKey[]): void {
    const isRecursive = group.length > 1 || this.needsOf(group[0]).includes(group[0]);
    for (let round = 0; round < (isRecursive ? MOST_ROUNDS : 1); round++) {
      for (const key of group) this.summaries.set(key, this.link(key));
    }
  }

  private link(key: FunctionKey): unknown {
    const soFar = (each: FunctionKey): unknown => this.summaries.get(each);
    const choices = isMemberKey(key)
      ? this.drafts.targetsOf(key).map(soFar)
      : this.drafts.of(key).map((draft) => (draft === undefined ? undefined : this.facet.link(draft, soFar)));
    return choices.length > 1 && choices.some((choice) => choice !== undefined)
      ? this.facet.merge(choices)
      : choices[0];
  }
}
