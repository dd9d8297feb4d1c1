/** Reads the index's summary of a function in another file. */
import type { FunctionKey } from "../../../facet.ts";
import { lockFacet, type PortableHolding, Status } from "../../../summaries/locks.ts";
import { Importer } from "../../dataflow/portable.ts";
import type { Terms } from "../../dataflow/terms.ts";
import type { UnitCode } from "../../dataflow/unit-code.ts";
import { saysCompleted } from "./completions.ts";
import { type Holding, holdingOf } from "./holdings.ts";
import { lockAt } from "./identity.ts";
import { LockState } from "./lock-state.ts";
import { type LockStep, StepKind } from "./steps.ts";
import { NO_EFFECT, type Summary } from "./summary.ts";

const NOWHERE = { position: 0, inlined: undefined, isWrapped: false };

export function importSummary(key: FunctionKey, unit: UnitCode, terms: Terms, isTrusted: boolean): Summary | undefined {
  const summary = unit.summaryOf(lockFacet, key);
  if (summary === undefined) return undefined;
  const importer = new Importer(unit, terms);
  // The outcomes that come of one step share it, by which they are joined.
  const origins = new Map<string, LockStep>();
  const imported = (portable: PortableHolding): Holding => {
    const { status, action, callee, mode, isSaidToBeHeld, trail, through, hops } = portable;
    const address = importer.term(portable.address);
    const lock = {
      ...lockAt(importer.term(portable.key), portable.kind, portable.nests),
      address,
      ...(mode && { mode }),
    };
    // A lock that nobody releases is reported where it is kept, and not again in each caller.
    const isMeant = portable.isMeant || isTrusted || saysCompleted(unit.remarksOn(lockFacet, key), lock);
    const isUnchecked = portable.isUnchecked || (status === Status.Held && !isMeant);
    const place = JSON.stringify([trail.filter(({ what }) => what !== "return"), lock.key.id]);
    const foreign = { trail, through, hops };
    const step: LockStep = {
      kind: StepKind.Lock,
      operands: [],
      action,
      lock,
      callee,
      isUnchecked,
      foreign,
      ...NOWHERE,
    };
    if (!origins.has(place)) origins.set(place, step);
    return { ...holdingOf(step, lock), origin: origins.get(place) as LockStep, status, isSaidToBeHeld };
  };
  const outcomes = summary.outcomes.map((outcome) =>
    Object.assign(importer.values(outcome, new LockState(terms)), {
      holdings: outcome.holdings.map(imported),
      taken: outcome.taken.map(imported),
    }),
  );
  return { ...NO_EFFECT, outcomes, unsure: summary.unsure.map(imported), unsureBranches: summary.unsureBranches };
}
