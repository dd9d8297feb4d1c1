import { resolve } from "node:path";
import type { Finding } from "../../checkers/checker.ts";
import { groupBy } from "../base/collections.ts";
import type { Identity } from "../findings/identity.ts";
import { identitiesOf, keyOf, normaliseCode, placeKeyOf } from "../findings/identity.ts";
import { findingKey } from "../findings/step.ts";
import type { Sources } from "../workspace/sources.ts";
import type { BaselineEntry } from "./baseline/format.ts";

export interface Pairing<E> {
  /** Those that stand for the finding, or for some of its causes. */
  readonly entries: readonly E[];
  /** The causes that have no entry. A known finding has none. */
  readonly lacking: readonly Identity[];
}

/**
 * Pairs findings with the entries of a baseline, one entry for one cause. A finding takes an entry of its own
 * file, or else one whose code has left the file that it names. So moved code stays known and copied code is new,
 * and the verdict needs no other file's findings, which under make there are none of.
 */
export class KnownFindings<E extends BaselineEntry = BaselineEntry> {
  private readonly claimed = new Set<E>();
  /** A finding in a header is met once for each file that includes it, and gets the same answer each time. */
  private readonly verdicts = new Map<string, Pairing<E>>();
  private readonly byFile: Map<string, E[]>;
  private readonly freeByFile = new Map<string, Map<string, E[]>>();
  private byKey: Map<string, E[]> | undefined;
  private readonly freeMovedByKey = new Map<string, E[]>();
  private readonly places = new Map<string, ReadonlySet<string>>();
  private readonly paths = new Map<string, string>();

  constructor(
    readonly entries: readonly E[],
    /** Where the entries' paths start. */
    readonly folder: string,
    private readonly sources: Sources,
  ) {
    this.byFile = groupBy(entries, (entry) => this.pathOf(entry));
  }

  /** Whether the finding is known. Its entries are used up by that. */
  claim(finding: Finding): boolean {
    return this.judge(finding).lacking.length === 0;
  }

  judge(finding: Finding): Pairing<E> {
    const occurrence = findingKey(finding);
    const verdict = this.verdicts.get(occurrence) ?? this.pair(finding);
    this.verdicts.set(occurrence, verdict);
    return verdict;
  }

  isClaimed(entry: E): boolean {
    return this.claimed.has(entry);
  }

  pathOf({ file }: BaselineEntry): string {
    const path = this.paths.get(file) ?? resolve(this.folder, file);
    this.paths.set(file, path);
    return path;
  }

  /** Whether the entry's file is gone, or no longer has that line in that function. */
  hasLeft(entry: BaselineEntry): boolean {
    const file = this.pathOf(entry);
    // A finding about a whole file, or a blank line, has no text to be followed by.
    if (entry.code === "" && entry.scope === "") return !this.sources.view.isFile(file);
    let places = this.places.get(file);
    if (places === undefined) {
      const { lines, outline } = this.sources.get(file);
      places = new Set(lines.map((line, index) => placeKeyOf(outline.scopes[index + 1] ?? "", normaliseCode(line))));
      this.places.set(file, places);
    }
    return !places.has(placeKeyOf(entry.scope, entry.code));
  }

  private pair(finding: Finding): Pairing<E> {
    const entryFor = (identity: Identity): E | undefined =>
      this.take(this.entriesOfFile(finding.file).get(keyOf(identity))) ?? this.take(this.movedEntries(keyOf(identity)));
    const identities = identitiesOf(finding, this.sources);
    const paired = identities.map(entryFor);
    const entries = paired.filter((entry) => entry !== undefined);
    const lacking = identities.filter((_, index) => paired[index] === undefined);
    // An entry of format 1 names no cause, and accepts the whole finding as it always has.
    const loose = lacking.length > 0 ? entryFor({ ...identities[0], cause: undefined }) : undefined;
    return loose === undefined ? { entries, lacking } : { entries: [...entries, loose], lacking: [] };
  }

  private take(free: E[] | undefined): E | undefined {
    let entry = free?.pop();
    while (entry !== undefined && this.claimed.has(entry)) entry = free?.pop();
    if (entry !== undefined) this.claimed.add(entry);
    return entry;
  }

  private entriesOfFile(file: string): Map<string, E[]> {
    const free = this.freeByFile.get(file) ?? groupBy(this.byFile.get(file)?.toReversed() ?? [], keyOf);
    this.freeByFile.set(file, free);
    return free;
  }

  private movedEntries(key: string): E[] {
    this.byKey ??= groupBy(this.entries, keyOf);
    const free = this.freeMovedByKey.get(key) ?? (this.byKey.get(key) ?? []).filter((entry) => this.hasLeft(entry));
    this.freeMovedByKey.set(key, free);
    return free;
  }
}
