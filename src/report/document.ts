import type { Edit, FindingType, Fix, Severity } from "../../checkers/checker.ts";
import { digestOfParts } from "../base/digest.ts";
import type { Envelope } from "../series/patch.ts";
import type { PatchText } from "../series/patch-text.ts";
import type { Failure, IndexUse, Shortfall } from "../workspace/plan.ts";

export const DOCUMENT_VERSION = 1;

/**
 * A whole run as plain data. This is the `json` report, and every other file format is made from it alone, which is
 * what lets `merge` write them all. Paths start at the tree's root, or are absolute where they lie outside it.
 */
export interface ReportDocument {
  readonly format: "runchecks-report";
  readonly version: typeof DOCUMENT_VERSION;
  readonly toolVersion: string;
  /** Under `--shard`: which part of the run this is, from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** Under `--shard`: equal for the parts of one run. */
  readonly run?: string;
  readonly totals: Totals;
  /** Absent where no checker had a use for an index. */
  readonly index?: IndexUse;
  /** Only in a review, whose findings are those that each patch brings. */
  readonly patches?: readonly ReportedPatch[];
  readonly findings: readonly ReportedFinding[];
  readonly failures: readonly Failure[];
  /** What checkers left out of files that they finished. */
  readonly partlyChecked: readonly Shortfall[];
  readonly skipped: readonly SkippedFiles[];
  /** A digest of each file that a checker was given. */
  readonly sources: Readonly<Record<string, string>>;
  /** The files that each checker finished. */
  readonly checked: Readonly<Record<string, readonly string[]>>;
  /** What is known of the types among the findings. */
  readonly types: readonly ReportedType[];
}

export interface Totals {
  readonly filesChecked: number;
  readonly filesSkipped: number;
  readonly filesFailed: number;
  readonly findingsSuppressed: number;
}

export interface ReportedLocation {
  readonly file: string;
  /** From 1; 0 where the checker names no line. */
  readonly line: number;
  /** As the checker counts it; sparse takes a tab to the next multiple of 8. */
  readonly column?: number;
}

export interface ReportedContinuation {
  readonly text: string;
  readonly location?: ReportedLocation;
  /** It is a step of the path that leads to the finding. */
  readonly isStep?: boolean;
  /** For a step: the text of its line. */
  readonly code?: string;
}

/** What a console format shows of a finding. */
export interface ShownFinding extends ReportedLocation {
  readonly checker: string;
  readonly type: string;
  readonly severity: Severity;
  readonly message: string;
  readonly continuations: readonly ReportedContinuation[];
  /** The column in UTF-16 code units, from 1. */
  readonly character?: number;
  readonly excerpt?: { readonly firstLine: number; readonly lines: readonly string[] };
  /** In a run of several builds, those that have it. */
  readonly builds?: readonly string[];
}

export interface PatchName {
  /** Its number in the series, from 1. */
  readonly patch: number;
  readonly subject: string;
  readonly commit?: string;
}

export interface ReportedPatch extends PatchText, Omit<PatchName, "patch"> {
  readonly number: number;
  readonly author?: string;
  readonly envelope?: Envelope;
  /** For each checker that had work: findings that are new and fixed, and files that it failed on. */
  readonly counts: Readonly<Record<string, { readonly new: number; readonly fixed: number; readonly failed: number }>>;
  /** What failed or was left out, in words. */
  readonly notes: readonly string[];
}

/** In a review it has the name of the patch that brings it. */
export interface ReportedFinding extends ShownFinding, Partial<PatchName> {
  readonly mendedBy?: PatchName;
  /** The enclosing function or other definition. */
  readonly function?: string;
  /** A digest of what a baseline knows a finding by; neither file nor line is part of it. */
  readonly identity: string;
  /** What tells it from another finding with the same `identity`. */
  readonly causes?: readonly string[];
  readonly fix?: Pick<Fix, "title" | "isSafe" | "edits">;
  readonly edits?: readonly Edit[];
}

export interface SkippedFiles {
  /** Absent where they were skipped for all checkers. */
  readonly checker?: string;
  /** A key of `SKIP_CAUSES`, or one that a later version adds. */
  readonly cause: string;
  readonly reason: string;
  readonly files: readonly string[];
}

export interface ReportedType extends FindingType {
  readonly checker: string;
}

export function placeOf({ file, line, column }: ReportedLocation): string {
  return [file, ...(line > 0 ? [line] : []), ...(line > 0 && column !== undefined ? [column] : [])].join(":");
}

export function continuationLines(finding: ShownFinding): string[] {
  return finding.continuations.map(({ text, location }) =>
    location === undefined || placeOf(location) === placeOf(finding) ? text : `${placeOf(location)}: ${text.trim()}`,
  );
}

/** The message's first line, with the builds that have the finding. */
export function headline({ message, builds }: ShownFinding): string {
  return builds === undefined ? message : `${message} [${builds.join(", ")}]`;
}

/** None, or one. */
export function mendingLine({ mendedBy }: ReportedFinding): string[] {
  return mendedBy === undefined ? [] : [`mended by patch ${mendedBy.patch}: ${mendedBy.subject}`];
}

export function fullMessage(finding: ReportedFinding): string {
  const { patch, subject, commit } = finding;
  const origin =
    patch === undefined ? [] : [`brought by patch ${patch}: ${subject}${commit ? ` (${commit.slice(0, 12)})` : ""}`];
  return [headline(finding), ...continuationLines(finding), ...origin, ...mendingLine(finding)].join("\n");
}

export function sourceLineOf({ excerpt, line }: ShownFinding): string | undefined {
  return excerpt?.lines[line - excerpt.firstLine];
}

/** How many characters to mark at the finding's column: a whole word, or else one. */
export function markedLength(finding: ShownFinding): number {
  const rest = sourceLineOf(finding)?.slice((finding.character ?? 1) - 1) ?? "";
  return /^\w+/.exec(rest)?.[0].length ?? 1;
}

/** One for each finding: all different, and unchanged when lines move. */
export function fingerprintsOf(findings: readonly ReportedFinding[]): string[] {
  const seen = new Map<string, number>();
  return findings.map(({ file, identity }) => {
    const key = `${identity}${file}`;
    const occurrence = (seen.get(key) ?? 0) + 1;
    seen.set(key, occurrence);
    return digestOfParts(file, identity, occurrence);
  });
}
