/** How something comes to happen in a function: under which conditions, how surely, and through which calls. */

import { type FunctionKey, nameInKey } from "../../facet.ts";
import type { Location } from "../../finding.ts";
import { importRange, type PortableRange } from "../../sparse/dataflow/portable-terms.ts";
import { includes, overlap, type Range, rangeOfValues, VALID_POINTER, valuesOf } from "../../sparse/dataflow/ranges.ts";

/** What is more doubtful than this is never reported, and is left out of summaries. */
export const MOST_DOUBT = 1;
/** The doubt of a condition that has to be proved. */
export const UNPROVED = MOST_DOUBT + 1;
const MOST_WAYS = 3;
const MOST_CONDITIONS = 4;
const MOST_STEPS = 10;
export const ALL_BITS = -1;

/** `parameter & mask` lies in `range`. `doubt` is what it costs to suppose so where a caller's argument is not known. */
export type Condition = readonly [parameter: number, mask: number, range: PortableRange, doubt: number];

/** What a call passes: nothing known, a valid pointer (true), a constant, one of some values, or `(parameter & kept) | set` of the caller. */
export type Argument =
  null | true | number | { readonly range: PortableRange } | readonly [parameter: number, kept?: number, set?: number];

export interface PathStep extends Location {
  readonly text: string;
}

export interface Way {
  readonly conditions: readonly Condition[];
  /** In how many of the functions on the way it hangs on a test of unknown outcome. */
  readonly doubt: number;
  /** From the function inwards. */
  readonly trail: readonly PathStep[];
}

/** A place in a draft at which something happens, or does if it happens in `callee`. */
export interface Lead {
  readonly at: readonly [line: number, column: number];
  /** Of the function that is called there, as the source has it. Absent where `callee` says it. */
  readonly name?: string | undefined;
  readonly callee?: FunctionKey | undefined;
  readonly arguments?: readonly Argument[] | undefined;
  readonly conditions?: readonly Condition[] | undefined;
  readonly doubt?: number | undefined;
}

/** The function that a draft is of. */
export interface Owner {
  readonly name: string;
  readonly file: string;
}

export const ALWAYS: Way = { conditions: [], doubt: 0, trail: [] };

export function calledName({ name, callee = "" }: Lead): string {
  return name ?? nameInKey(callee);
}

function masked(range: Range, mask: number): Range | undefined {
  if (mask === ALL_BITS) return range;
  const values = valuesOf(range);
  return values && rangeOfValues(values.map((value) => value & mask));
}

/** Whether the condition holds, the same condition on the caller's own parameter, or undefined if neither is known. */
function decide([, mask, range, doubt]: Condition, argument: Argument): boolean | Condition | undefined {
  if (argument === null) return undefined;
  let known: Range | undefined;
  if (argument === true) known = masked(VALID_POINTER, mask);
  else if (typeof argument === "number") known = masked([argument, argument], mask);
  else if ("range" in argument) known = masked(importRange(argument.range), mask);
  else {
    const [parameter, kept = ALL_BITS, set = 0] = argument;
    if ((mask & kept & ~set) === mask) return [parameter, mask, range, doubt];
    if ((mask & kept & ~set) === 0) known = [mask & set, mask & set];
  }
  if (known === undefined) return undefined;
  const wanted = importRange(range);
  return includes(wanted, known) || (overlap(wanted, known) ? undefined : false);
}

/** A callee's way as its caller sees it. Undefined where these arguments rule it out. */
export function withArguments<Own extends Way>(way: Own, given: readonly Argument[]): Own | undefined {
  const conditions: Condition[] = [];
  let { doubt } = way;
  for (const condition of way.conditions) {
    const decision = decide(condition, given[condition[0]] ?? null);
    if (decision === false) return undefined;
    if (decision === undefined) doubt += condition[3];
    else if (decision !== true) conditions.push(decision);
  }
  return doubt > MOST_DOUBT ? undefined : { ...way, conditions, doubt };
}

/** The doubt that is left if nothing is known of the parameters. */
export function doubtOf({ conditions, doubt }: Way): number {
  return conditions.reduce((sum, condition) => sum + condition[3], doubt);
}

/** The least doubtful way that a call with these arguments may go. */
export function likeliest<Own extends Way>(ways: readonly Own[], given: readonly Argument[]): Own | undefined {
  const [best] = ways.flatMap((way) => withArguments(way, given) ?? []).sort(byDoubt);
  return best !== undefined && doubtOf(best) <= MOST_DOUBT ? best : undefined;
}

/** The ways of a function that go through a lead and then one of `inner`. */
export function through(owner: Owner, lead: Lead, text: string, inner: readonly Way[] = [ALWAYS]): Way[] {
  const [line, column] = lead.at;
  return inner.flatMap((each) => {
    const way = withArguments(each, lead.arguments ?? []);
    if (way === undefined) return [];
    const doubt = way.doubt + (lead.doubt ?? 0);
    const all = [...(lead.conditions ?? []), ...way.conditions];
    const conditions = [...new Map(all.map((condition) => [condition.join(), condition])).values()];
    if (doubt > MOST_DOUBT || conditions.length > MOST_CONDITIONS) return [];
    const trail = [{ file: owner.file, line, column, text }, ...way.trail];
    if (trail.length > MOST_STEPS) trail.splice(MOST_STEPS / 2, 1);
    return { conditions, doubt, trail };
  });
}

function byDoubt(first: Way, second: Way): number {
  return doubtOf(first) - doubtOf(second) || first.trail.length - second.trail.length;
}

/** The best few, less those that a better one with fewer conditions covers. Undefined for none. */
export function fewest(ways: readonly Way[]): Way[] | undefined {
  const kept: Way[] = [];
  for (const way of ways.toSorted(byDoubt)) {
    const own = new Set(way.conditions.map(String));
    const isCovered = kept.some(
      ({ conditions, doubt }) => doubt <= way.doubt && conditions.every((each) => own.has(String(each))),
    );
    if (!isCovered && kept.length < MOST_WAYS) kept.push(way);
  }
  return kept.length > 0 ? kept : undefined;
}

export function doubted(ways: readonly Way[], more: number): Way[] {
  return ways.flatMap((way) => (way.doubt + more > MOST_DOUBT ? [] : { ...way, doubt: way.doubt + more }));
}
