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

/** Gives the summaries that change callers, for one reading of each unit. */
function changingFinder(
  catalogue: Catalogue,
): (current: ReadonlyMap<UnitRecord, Reading>) => Map<FunctionKey, Changing[]> {
  const facets = FACETS.filter(({ changesCallers }) => changesCallers !== undefined).map(remembering);
  const digestOfSummary = memoize((summary: unknown) => digestOf(JSON.stringify(summary)));
  const isUsed = new Set<FunctionKey>();
  for (const { uses } of catalogue.records) for (const key of uses) isUsed.add(key);
  return (current) => {
    const changing = new Map<FunctionKey, Changing[]>();
    for (const facet of facets) {
      const linker = catalogue.linker(facet, (record, name) => current.get(record)?.changing[name]);
      const keys = new Set(
        [...current.values()].flatMap((reading) => Object.keys(reading.changing[facet.name]?.summaries ?? {})),
      );
      // The set grows while it is walked.
      for (const key of keys) {
        for (const member of catalogue.members.get(key) ?? []) keys.add(member);
        const summary = isUsed.has(key) ? linker.summaryOf(key) : undefined;
        if (summary === undefined) continue;
        const digest = `${facet.name} ${key} ${digestOfSummary(summary)}`;
        changing.set(key, [...(changing.get(key) ?? []), { facet, key, summary, digest }]);
      }
    }
    return changing;
  };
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
  readonly used: readonly Changing[];
  readonly digest: string;
}

function dueNow(changing: ReadonlyMap<FunctionKey, Changing[]>, histories: ReadonlyMap<UnitRecord, History>): Due[] {
  const due = [...histories].flatMap(([record, history]): Due | [] => {
    const used = record.uses
      .filter((key) => changing.has(key))
      .flatMap((key) => changing.get(key) ?? [])
      .filter((each) => bearingOn(record, each) !== "none");
    const digest = used.length === 0 ? PLAIN : digestOf(used.map((each) => each.digest).join());
    return digest === latest(history.keys()) ? [] : { record, used, digest };
  });
  const first = due.filter(({ record, used }) => used.some((each) => bearingOn(record, each) === "explains"));
  return first.length > 0 ? first : due;
}

export async function goThroughRounds(catalogue: Catalogue, reread: Reread): Promise<Map<UnitRecord, History>> {
  const histories = new Map<UnitRecord, History>(
    catalogue.records.map((record) => [record, new Map([[PLAIN, record.readings[PLAIN]]])]),
  );
  const earlier = ({ record, digest }: Due): Reading | undefined =>
    histories.get(record)?.get(digest) ?? record.readings[digest];
  const changingIn = changingFinder(catalogue);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const current = new Map(Array.from(histories, ([record, history]) => [record, latest(history.values())]));
    const due = dueNow(changingIn(current), histories);
    if (due.length === 0) break;
    const wanted = due.filter((each) => earlier(each) === undefined);
    const readings = await reread(wanted.map(({ record, used }) => ({ record, given: asFacets(used) })));
    for (const each of due) {
      const { record, digest } = each;
      const reading = earlier(each) ?? readings.get(record) ?? latest(Object.values(record.readings));
      histories.get(record)?.delete(digest);
      histories.get(record)?.set(digest, reading);
    }
  }
  return histories;
}
