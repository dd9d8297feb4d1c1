import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Finding } from "../../checkers/checker.ts";
import { identityOf, keyOf, normaliseCode, placeKeyOf } from "../findings/identity.ts";
import { findingKey } from "../findings/step.ts";
import { groupBy } from "../report/document.ts";
import type { Sources } from "../workspace/sources.ts";
import type { Entry } from "./baseline/format.ts";

/**
 * Pairs findings with the entries of a baseline, one entry for one finding. A finding takes an entry of its own
 * file, or else one whose code has left the file that it names. So moved code stays known and copied code is new,
 * and the verdict needs no other file's findings, which under make there are none of.
 */
export class KnownFindings<E extends Entry = Entry> {
  private readonly claimed = new Set<E>();
  /** A finding in a header is met once for each file that includes it, and gets the same answer each time. */
  private readonly verdicts = new Map<string, E | undefined>();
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

  /** The entry that stands for `finding`; undefined for a new finding. */
  claim(finding: Finding): E | undefined {
    const occurrence = findingKey(finding);
    if (this.verdicts.has(occurrence)) return this.verdicts.get(occurrence);
    const key = keyOf(identityOf(finding, this.sources.get(finding.file)));
    const entry = this.take(this.entriesOfFile(finding.file).get(key)) ?? this.take(this.movedEntries(key));
    this.verdicts.set(occurrence, entry);
    return entry;
  }

  isClaimed(entry: E): boolean {
    return this.claimed.has(entry);
  }

  pathOf({ file }: Entry): string {
    const path = this.paths.get(file) ?? resolve(this.folder, file);
    this.paths.set(file, path);
    return path;
  }

  /** Whether the entry's file is gone, or no longer has that line in that function. */
  hasLeft(entry: Entry): boolean {
    const file = this.pathOf(entry);
    // A finding about a whole file, or a blank line, has no text to be followed by.
    if (entry.code === "" && entry.scope === "") return !existsSync(file);
    let places = this.places.get(file);
    if (places === undefined) {
      const { lines, outline } = this.sources.get(file);
      places = new Set(lines.map((line, index) => placeKeyOf(outline.scopes[index + 1] ?? "", normaliseCode(line))));
      this.places.set(file, places);
    }
    return !places.has(placeKeyOf(entry.scope, entry.code));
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
