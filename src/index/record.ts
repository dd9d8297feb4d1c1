/** What the index keeps of one unit. */
import type { Job } from "../../checkers/checker.ts";
import type { Facets, FileSummaries } from "../../checkers/facet.ts";
import type { InputSet } from "../cache/input-tables.ts";

/** The large part, which is read only when a summary in it is wanted. */
export interface Details {
  readonly facets: Facets;
  /** Only of the `PLAIN` reading. */
  readonly job?: Job;
}

/** What came of reading the unit with some summaries of other files. */
export interface Reading {
  /** The name of its `Details`. */
  readonly details: string;
  /** The same, with only the drafts that change callers. */
  readonly changing: Facets;
}

/** The reading that knew nothing of other files. */
export const PLAIN = "";

/** It holds while its `inputs` are as they were, and the configs give the same `rules`. */
export interface UnitRecord extends Omit<FileSummaries, "facets"> {
  /** Stays the same when the file or its flags change. */
  readonly id: string;
  readonly file: string;
  /** Digests of the two halves of its job; see `Summarising`. */
  readonly command: string;
  readonly rules: string;
  /** Absent if one of them changed while it was read. */
  readonly inputs?: InputSet | undefined;
  /** Why the unit could not be read. It then contributes nothing. */
  readonly failure?: string | undefined;
  /** By the digest of the summaries that each was given, in the order of the rounds. */
  readonly readings: Readonly<Record<string, Reading>>;
}
