/**
 * Locks that do not depend on each other multiply the states. After these lines there are eight, and twenty such lines
 * would give a million:
 *
 *     if (a) lock(&x);
 *     if (b) lock(&y);
 *     if (c) lock(&z);
 *
 * Such a function is gone through once for each lock, with the others passed over. Most locks turn out balanced, and a
 * last pass follows the rest together, since what one of them leaves another may undo under a different name.
 */

import { Status } from "../../../summaries/locks.ts";
import { TooIntricate } from "../../dataflow/bounds.ts";
import type { Term } from "../../dataflow/terms.ts";
import type { Holding } from "./holdings.ts";
import { mayBeSame } from "./identity.ts";
import { Ledger } from "./ledger.ts";
import type { LockState } from "./lock-state.ts";

/** The blocks times the locks. */
const MOST_BLOCKS_OF_ALL_PASSES = 500_000;

/** Goes through the function, and gives the states in which it returns. */
type Pass = (ledger: Ledger) => LockState[];

/** The steps that reach one lock. A step that reaches two on different paths puts them in one group. */
class Groups {
  /** A call is one step for each lock step behind it. */
  private readonly byStep = new Map<Holding["step"], Map<Holding["origin"], Set<Holding>>>();
  private readonly byKey = new Map<Term, Set<Holding>>();

  get all(): Set<Holding>[] {
    return [...new Set(this.byKey.values())];
  }

  of({ step, origin }: Holding): Set<Holding> | undefined {
    return this.byStep.get(step)?.get(origin);
  }

  add(event: Holding): void {
    const [ofStep, ofKey] = [this.of(event), this.byKey.get(event.lock.key)];
    if (ofStep !== undefined && ofStep === ofKey) return;
    const group = ofKey ?? ofStep ?? new Set();
    for (const member of ofStep === group ? [event] : [event, ...(ofStep ?? [])]) {
      group.add(member);
      this.byKey.set(member.lock.key, group);
      this.byStep.set(member.step, (this.byStep.get(member.step) ?? new Map()).set(member.origin, group));
    }
  }
}

/** Tries all locks at once first. Throws `TooIntricate`. */
export function followAllLocks(pass: Pass, ledger: Ledger, blockCount: number): LockState[] {
  try {
    return pass(ledger);
  } catch (error) {
    if (!(error instanceof TooIntricate)) throw error;
    const groups = new Groups();
    pass(
      new Ledger((event) => {
        groups.add(event);
        return false;
      }),
    );
    const { length } = groups.all;
    if (length < 2 || length * blockCount > MOST_BLOCKS_OF_ALL_PASSES) throw error;
    const balanced = balancedGroups(pass, groups, ledger);
    ledger.restart((event) => !balanced.has(groups.of(event)));
    return pass(ledger);
  }
}

function balancedGroups(pass: Pass, groups: Groups, ledger: Ledger): Set<Set<Holding> | undefined> {
  const balanced: Set<Holding>[] = [];
  const needed: Holding[] = [];
  for (const group of groups.all) {
    const own = new Ledger((event) => groups.of(event) === group);
    const left = pass(own).flatMap(({ holdings, doubtful }) => [...holdings, ...doubtful]);
    ledger.include(own);
    needed.push(...left.filter(({ status }) => status === Status.Borrowed));
    if (own.acquired.size > 0 && left.length + own.clashes.length + own.repeatedInLoop.length === 0)
      balanced.push(group);
  }
  // A call may need one of them under another name.
  const isNeeded = ({ lock }: Holding): boolean => needed.some((need) => mayBeSame(need.lock, lock));
  return new Set(balanced.filter((group) => ![...group].some(isNeeded)));
}
