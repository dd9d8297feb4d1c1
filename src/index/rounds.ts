/**
 * A few functions change what their callers do in ways that a draft cannot leave open, as one that returns holding a lock
 * does. The units that use them are read again, round by round, until nothing changes. The rounds always begin from the
 * plain readings, so the result does not depend on the edits that led to a tree; but a round that has been gone through
 * before finds its readings in the records, and costs next to nothing.
 */
import type { Facets, FunctionKey } from "../../checkers/summaries/facet.ts";
import { FACETS } from "../../checkers/summaries/facets.ts";
import { digestOf } from "../base/digest.ts";
import type { Catalogue } from "./catalogue.ts";
import { PLAIN, type Reading, type UnitRecord } from "./record.ts";

/** A recursion across files need not settle. */
const MOST_ROUNDS = 24;

export interface Rereading {
  readonly record: UnitRecord;
  readonly given: Facets;
}

/** Gives a reading for each, or undefined where there can be none now. */
export type Reread = (wanted: readonly Rereading[]) => Promise<(Reading | undefined)[]>;

interface Changing {
  readonly facet: string;
  readonly key: FunctionKey;
  readonly summary: unknown;
  readonly digest: string;
}

/** The readings of one unit so far, by what each was given. The last is the current one. */
export type History = Map<string, Reading>;

export function latest(readings: Iterable<Reading>): Reading {
  return [...readings].at(-1) as Reading;
}

function changingSummaries(
  catalogue: Catalogue,
  current: ReadonlyMap<UnitRecord, Reading>,
): Map<FunctionKey, Changing[]> {
  const changing = new Map<FunctionKey, Changing[]>();
  for (const facet of FACETS) {
    const linker = catalogue.linker(facet, (record) => current.get(record)?.changing);
    const functions = [...current.values()].flatMap((reading) =>
      Object.keys(reading.changing[facet.name]?.summaries ?? {}),
    );
    for (const key of new Set([...functions, ...functions.flatMap((each) => catalogue.members.get(each) ?? [])])) {
      const summary = linker.summaryOf(key);
      if (summary === undefined) continue;
      const digest = digestOf(JSON.stringify([facet.name, key, summary]));
      changing.set(key, [...(changing.get(key) ?? []), { facet: facet.name, key, summary, digest }]);
    }
  }
  return changing;
}

function asFacets(used: readonly Changing[]): Facets {
  const summariesOf = (name: string) =>
    Object.fromEntries(used.flatMap(({ facet, key, summary }) => (facet === name ? [[key, summary]] : [])));
  return Object.fromEntries(used.map(({ facet }) => [facet, { summaries: summariesOf(facet) }]));
}

export async function goThroughRounds(catalogue: Catalogue, reread: Reread): Promise<Map<UnitRecord, History>> {
  const { records } = catalogue;
  const histories = new Map(
    records.map((record): [UnitRecord, History] => [record, new Map([[PLAIN, record.readings[PLAIN]]])]),
  );
  const current = new Map(records.map((record) => [record, record.readings[PLAIN]]));
  for (let round = 0, hasChanged = true; round < MOST_ROUNDS && hasChanged; round++) {
    const changing = changingSummaries(catalogue, current);
    const settle = (record: UnitRecord, digest: string, reading: Reading): void => {
      hasChanged ||= reading.details !== current.get(record)?.details;
      current.set(record, reading);
      histories.get(record)?.delete(digest);
      histories.get(record)?.set(digest, reading);
    };
    const wanted: (Rereading & { readonly digest: string })[] = [];
    hasChanged = false;
    for (const record of records) {
      const used = record.uses.filter((key) => changing.has(key)).flatMap((key) => changing.get(key) ?? []);
      const digest = used.length === 0 ? PLAIN : digestOf(used.map((each) => each.digest).join());
      const reading = histories.get(record)?.get(digest) ?? record.readings[digest];
      if (reading === undefined) wanted.push({ record, digest, given: asFacets(used) });
      else settle(record, digest, reading);
    }
    const readings = wanted.length === 0 ? [] : await reread(wanted);
    for (const [index, { record, digest }] of wanted.entries())
      settle(record, digest, readings[index] ?? latest(Object.values(record.readings)));
  }
  return histories;
}
