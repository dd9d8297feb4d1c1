/**
 * A few functions change what their callers do in ways that a draft cannot leave open, as one that returns holding a lock
 * does. The units that use them are read again, round by round, until nothing changes. The rounds always begin from the
 * plain readings, so the result does not depend on the edits that led to a tree; but a round that has been gone through
 * before finds its readings in the records, and costs next to nothing.
 */
import type { Bearing, Facet, Facets, FunctionKey } from "../../checkers/facet.ts";
import { FACETS } from "../../checkers/summaries/facets.ts";
import { digestOf } from "../base/digest.ts";
import { memoize } from "../base/memoize.ts";
import type { Catalogue } from "./catalogue.ts";
import { PLAIN, type Reading, type UnitRecord } from "./record.ts";

/** A recursion across files need not settle. */
const MOST_ROUNDS = 40;

export interface Rereading {
  readonly record: UnitRecord;
  readonly given: Facets;
}

/** Leaves out the units that cannot be read now. */
export type Reread = (wanted: readonly Rereading[]) => Promise<ReadonlyMap<UnitRecord, Reading>>;

interface Changing {
  readonly facet: Facet;
  readonly key: FunctionKey;
  readonly summary: unknown;
  readonly digest: string;
}

/** The readings of one unit so far, by what each was given. The last is the current one. */
export type History = Map<string, Reading>;

export function latest<Item>(items: Iterable<Item>): Item {
  return [...items].at(-1) as Item;
}

/** A facet that links each draft, and merges each list, only once: most are the same in every round. */
function remembering(facet: Facet): Facet {
  const numberOf = memoize((_summary: unknown) => ++count);
  const merged = new Map<string, unknown>();
  let count = 0;
  const merge = (summaries: readonly unknown[]): unknown => {
    const key = summaries.map(numberOf).join();
    if (!merged.has(key)) merged.set(key, facet.merge(summaries));
    return merged.get(key);
  };
  return { ...facet, needs: () => [], link: memoize((draft) => facet.link(draft, () => undefined)), merge };
}

/** The summaries that change callers, for one reading of each unit. */
class ChangingSummaries {
  readonly byKey = new Map<FunctionKey, readonly Changing[]>();
  private readonly facets = FACETS.filter(({ changesCallers }) => changesCallers !== undefined).map(remembering);
  private readonly digestOf = memoize((summary: unknown) => digestOf(JSON.stringify(summary)));
  private readonly current = new Map<UnitRecord, Reading>();

  constructor(private readonly catalogue: Catalogue) {}

  /** Gives the units that use a summary which is now another. */
  take(readings: Iterable<readonly [UnitRecord, Reading]>): UnitRecord[] {
    const { catalogue, current, byKey } = this;
    const keys = new Set<FunctionKey>();
    for (const [record, reading] of readings) {
      const parts = [current.get(record), reading].flatMap((each) => Object.values(each?.changing ?? {}));
      for (const { summaries } of parts) for (const key of Object.keys(summaries)) keys.add(key);
      current.set(record, reading);
    }
    // The set grows while it is walked.
    for (const key of keys) for (const member of catalogue.members.get(key) ?? []) keys.add(member);
    const linkers = this.facets.map((facet) =>
      catalogue.linker(facet, (record, name) => current.get(record)?.changing[name]),
    );
    return [...keys].flatMap((key) => {
      const users = catalogue.users.get(key) ?? [];
      const now = this.facets.flatMap((facet, index): Changing | [] => {
        const summary = users.length > 0 ? linkers[index].summaryOf(key) : undefined;
        return summary === undefined
          ? []
          : { facet, key, summary, digest: `${facet.name} ${key} ${this.digestOf(summary)}` };
      });
      const isSame = digestsOf(now) === digestsOf(byKey.get(key) ?? []);
      byKey.set(key, now);
      return isSame ? [] : users;
    });
  }
}

function digestsOf(used: readonly Changing[]): string {
  return used.map(({ digest }) => digest).join();
}

function bearingOn({ readings }: UnitRecord, { facet, summary }: Changing): Bearing {
  return facet.bearingOn?.(summary, readings[PLAIN].changing[facet.name]?.looseEnds ?? []) ?? "changes";
}

function asFacets(used: readonly Changing[]): Facets {
  const summariesOf = (name: string) =>
    Object.fromEntries(used.flatMap(({ facet, key, summary }) => (facet.name === name ? [[key, summary]] : [])));
  return Object.fromEntries(used.map(({ facet }) => [facet.name, { summaries: summariesOf(facet.name) }]));
}

/** A unit whose current reading was given other summaries than it would be now. */
interface Due {
  readonly record: UnitRecord;
  readonly history: History;
  readonly used: readonly Changing[];
  readonly digest: string;
  /** See `Bearing`. */
  readonly isUrgent: boolean;
}

function dueOf(record: UnitRecord, history: History, { byKey }: ChangingSummaries): Due | undefined {
  const used = record.uses
    .filter((key) => byKey.has(key) && !record.uncalled.includes(key))
    .flatMap((key) => byKey.get(key) ?? [])
    .filter((each) => bearingOn(record, each) !== "none");
  const digest = used.length === 0 ? PLAIN : digestOf(digestsOf(used));
  const isUrgent = used.some((each) => bearingOn(record, each) === "explains");
  return digest === latest(history.keys()) ? undefined : { record, history, used, digest, isUrgent };
}

export async function goThroughRounds(catalogue: Catalogue, reread: Reread): Promise<Map<UnitRecord, History>> {
  const histories = new Map<UnitRecord, History>(
    catalogue.records.map((record) => [record, new Map([[PLAIN, record.readings[PLAIN]]])]),
  );
  const earlier = ({ record, history, digest }: Due): Reading | undefined =>
    history.get(digest) ?? record.readings[digest];
  const changing = new ChangingSummaries(catalogue);
  const waiting = new Map<UnitRecord, Due | undefined>();
  let fresh = catalogue.records.map((record) => [record, record.readings[PLAIN]] as const);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    for (const user of new Set(changing.take(fresh)))
      waiting.set(user, dueOf(user, histories.get(user) as History, changing));
    const all = catalogue.records.map((record) => waiting.get(record)).filter((each) => each !== undefined);
    const due = all.some(({ isUrgent }) => isUrgent) ? all.filter(({ isUrgent }) => isUrgent) : all;
    if (due.length === 0) break;
    const wanted = due.filter((each) => earlier(each) === undefined);
    const readings = await reread(wanted.map(({ record, used }) => ({ record, given: asFacets(used) })));
    fresh = due.map((each) => {
      const { record, history, digest } = each;
      const reading = earlier(each) ?? readings.get(record) ?? latest(Object.values(record.readings));
      history.delete(digest);
      history.set(digest, reading);
      waiting.delete(record);
      return [record, reading];
    });
  }
  return histories;
}
