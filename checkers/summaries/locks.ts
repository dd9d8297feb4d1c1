/** What a function does to locks, as other files see it. */

import type { Facet, FunctionKey } from "../facet.ts";
import type { Location } from "../finding.ts";
import { type PortableTerm, type PortableValues, withArguments } from "../sparse/dataflow/portable-terms.ts";

/** How a lock stands, relative to the function's entry. */
export const enum Status {
  Held,
  /** The function released it without having taken it, so it must be the caller's. */
  Released,
  /** The caller must hold it, and it is held now: it was released and taken again, or a callee needed it. */
  Borrowed,
}

/** What a step does to a lock. */
export const enum Action {
  Acquire,
  /** An acquisition that would have failed rather than waited. */
  Try,
  /** `__context__(lock, 1)`. */
  Claim,
  /** Afterwards the lock may be held or not: releasing it is right, and so is not releasing it. */
  MayAcquire,
  MayRelease,
  Release,
  /** A call that must be made with the lock, and one that must be made without it. */
  Require,
  Exclude,
}

export interface LockTraits {
  /** See `LockRule`. */
  readonly kind: string;
  readonly nests: boolean;
  /** Only as an annotation names it, and only where annotations have a shared form. */
  readonly mode?: "shared" | "exclusive";
}

/** One of the places between a lock step and a caller. */
export interface Link<Where = Location> {
  readonly what: "step" | "call" | "return";
  /** The function that is called, or returns. */
  readonly name: string;
  readonly where: Where;
}

export interface PortableHolding extends LockTraits {
  readonly address: PortableTerm;
  readonly key: PortableTerm;
  readonly status: Status;
  /** Of the lock step behind it. */
  readonly action: Action;
  readonly callee: string;
  readonly isSaidToBeHeld: boolean;
  readonly isUnchecked: boolean;
  /** The function's own file shows that it is meant to leave this. */
  readonly isMeant: boolean;
  /** From the lock step outward. */
  readonly trail: readonly Link[];
  /** How often it has been passed from one file to another. */
  readonly hops: number;
  /** The other functions that have left it. */
  readonly through: readonly FunctionKey[];
}

export interface PortableOutcome extends PortableValues {
  readonly holdings: readonly PortableHolding[];
  readonly taken: readonly PortableHolding[];
}

export interface LockSummary {
  readonly outcomes: readonly PortableOutcome[];
  /** What it leaves held or released on paths that a caller cannot tell from the others. */
  readonly unsure: readonly PortableHolding[];
  readonly unsureBranches: number;
}

/** A call that a function makes on every path, before it has done anything to locks. */
export interface FirstCall {
  readonly callee: FunctionKey;
  /** Null for one that is no path from a parameter or a global. */
  readonly arguments: readonly (PortableTerm | null)[];
  readonly link: Link;
}

export interface LockDraft extends LockSummary {
  readonly firstCalls: readonly FirstCall[];
  /** Its name suggests locking, so callers want its summary even if that is empty. */
  readonly hasTellingName: boolean;
}

/** What callers say of a function that leaves something: that they answer for it. */
export const ANSWERED = "answered";

export const NO_OUTCOME: PortableOutcome = { facts: [], memory: [], holdings: [], taken: [] };

const MOST_TAKEN = 8;
const MOST_UNSURE = 12;
/** Of a longer chain of calls only the two ends are kept. */
const MOST_LINKS = 12;

export function shortened<Item>(trail: readonly Item[]): readonly Item[] {
  return trail.length > MOST_LINKS ? trail.toSpliced(MOST_LINKS / 2, trail.length - MOST_LINKS) : trail;
}

/** These have other names in other functions. */
const LOCAL_NAMES = new Set(["parameter", "unknown"]);

function textOf(value: unknown): string {
  return JSON.stringify(value, (_, part) =>
    Array.isArray(part) && LOCAL_NAMES.has(part[0]) ? part.slice(0, 2) : part,
  );
}

function lockText({ key, status }: PortableHolding): string {
  return textOf([status, key]);
}

function withoutRepeats(holdings: readonly PortableHolding[]): PortableHolding[] {
  const seen = new Set<string>();
  return holdings.filter((holding) => seen.size < seen.add(lockText(holding)).size);
}

/** Equal for the same member of any object. */
export function looseEnd(key: PortableTerm, isHeld: boolean): string {
  if (typeof key === "number" || key[0] === "parameter" || key[0] === "unknown" || key[0] === "result")
    return `${isHeld}`;
  if (key[0] === "member") return `${isHeld} ${key[2].record}.${key[2].name}`;
  return key[0] === "global" || key[0] === "name" ? `${isHeld} ${key[1]}` : looseEnd(key[1], isHeld);
}

/** Nothing is reported of these, so they need no trail. */
export function unsureOf(holdings: readonly PortableHolding[]): PortableHolding[] {
  return withoutRepeats(holdings)
    .slice(0, MOST_UNSURE)
    .map((holding) => ({ ...holding, trail: [] }));
}

/** What each of them waits for in all its outcomes. */
function takenByAll(summaries: readonly (LockSummary | undefined)[]): PortableHolding[] {
  const [first, ...others] = summaries.flatMap((summary) => summary?.outcomes ?? NO_OUTCOME);
  const isTakenBy = (wanted: PortableHolding, { taken }: PortableOutcome): boolean =>
    taken.some((holding) => lockText(holding) === lockText(wanted));
  return first?.taken.filter((holding) => others.every((outcome) => isTakenBy(holding, outcome))) ?? [];
}

function takenThrough(call: FirstCall, callee: LockSummary | undefined): PortableHolding[] {
  return takenByAll([callee]).flatMap((holding) => {
    const [address, key] = [holding.address, holding.key].map((term) => withArguments(term, call.arguments));
    if (address === undefined || key === undefined) return [];
    return { ...holding, address, key, trail: shortened([...holding.trail, call.link]) };
  });
}

function leavesSomething({ outcomes, unsure }: LockSummary): boolean {
  return unsure.length > 0 || outcomes.some(({ holdings }) => holdings.length > 0);
}

/** Equal for summaries that leave the same locks under the same conditions. */
function shapeOf(summary: LockSummary | undefined): string {
  const shapes = (summary?.outcomes ?? [NO_OUTCOME]).map(({ facts, memory, holdings }) =>
    holdings.length === 0 ? "" : textOf([summary?.outcomes.length === 1 || [facts, memory], holdings.map(lockText)]),
  );
  return [...new Set(shapes)].sort().join();
}

export const lockFacet: Facet<LockDraft, LockSummary> = {
  name: "locks",

  needs: ({ firstCalls }) => firstCalls.map(({ callee }) => callee),

  link({ firstCalls, hasTellingName, ...own }, summaryOf) {
    const further = firstCalls.flatMap((call) => takenThrough(call, summaryOf(call.callee)));
    if (further.length === 0) return hasTellingName || hasContent(own) ? own : undefined;
    const outcomes = own.outcomes.map((outcome) => ({
      ...outcome,
      taken: withoutRepeats([...outcome.taken, ...further]).slice(0, MOST_TAKEN),
    }));
    return { ...own, outcomes };
  },

  merge(summaries) {
    const known = summaries.filter((summary) => summary !== undefined);
    const taken = takenByAll(summaries);
    const agree = summaries.every((summary) => shapeOf(summary) === shapeOf(known[0]));
    const left = agree ? [] : known.flatMap(({ outcomes }) => outcomes.flatMap(({ holdings }) => holdings));
    const merged = {
      outcomes: (agree ? known[0].outcomes : [NO_OUTCOME]).map((outcome) => ({ ...outcome, taken })),
      unsure: unsureOf([...left, ...known.flatMap(({ unsure }) => unsure)]),
      unsureBranches: agree ? known[0].unsureBranches : 0,
    };
    return hasContent(merged) ? merged : undefined;
  },

  changesCallers: leavesSomething,

  bearingOn({ outcomes, unsure }, looseEnds) {
    const certain = outcomes.flatMap(({ holdings }) => holdings);
    const fits = ({ key, status }: PortableHolding): boolean =>
      looseEnds.includes(looseEnd(key, status !== Status.Held));
    if (certain.some(fits) || unsure.some(fits)) return "explains";
    return certain.length > 0 ? "changes" : "none";
  },
};

export function hasContent(summary: LockSummary): boolean {
  return leavesSomething(summary) || summary.outcomes.some(({ taken }) => taken.length > 0);
}
