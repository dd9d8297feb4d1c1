import type { Location } from "../../finding.ts";
import { Limit, PastLimit } from "../language/limits.ts";
import type { Position } from "../language/position.ts";

/** One entry of the catalogue. */
export interface DiagnosticKind<Arguments extends unknown[] = never[]> {
  /** The name by which a config suppresses it. */
  readonly type: string;
  /** An `info` stands alone, with no "warning:" before it. */
  readonly severity: "error" | "warning" | "info";
  /** The `-W` flag that it needs, without the `-W`; absent where it is always on. */
  readonly flag: string | undefined;
  readonly wording: (...values: Arguments) => string;
}

export function error<Arguments extends unknown[] = []>(
  type: string,
  wording: string | ((...values: Arguments) => string),
  flag?: string,
): DiagnosticKind<Arguments> {
  return { type, severity: "error", flag, wording: typeof wording === "string" ? () => wording : wording };
}

export function warning<Arguments extends unknown[] = []>(
  type: string,
  wording: string | ((...values: Arguments) => string),
  flag?: string,
): DiagnosticKind<Arguments> {
  return { ...error(type, wording, flag), severity: "warning" };
}

export interface Note {
  readonly position: Position;
  readonly text: string;
  /** Stands for `position`, for a place in a file that the unit has not read. */
  readonly location?: Location | undefined;
}

/**
 * Stages record diagnostics whatever the `-W` flags say, so that what is reused does not depend on them.
 * Flags and limits are applied once, when a unit is finished.
 */
export interface Diagnostic {
  readonly kind: Omit<DiagnosticKind, "wording">;
  readonly position: Position;
  /** One character per byte, like the spellings in it. */
  readonly text: string;
  readonly notes: Note[];
  /** Where the top-level declaration or function that it is about stands. */
  readonly owner: Position;
  /**
   * Set where a macro or an inline function is at fault whatever it is given: a token of that, whose author owns the
   * warning.
   */
  blamed?: Position;
  /** Where the declaration begins, for a fix that goes there. */
  start?: Position;
}

export class DiagnosticList {
  readonly items: Diagnostic[] = [];
  /** The declaration or function being worked on; 0 makes a diagnostic its own owner. */
  owner: Position = 0;
  /**
   * Indexes into `items`. As in sparse, an error silences the warnings after it up to the next of these, and one that
   * comes before the first silences them all.
   */
  readonly symbolStarts: number[] = [];
  /** The types of which a diagnostic was left out for want of a flag. */
  readonly withheld = new Set<string>();

  report<Arguments extends unknown[]>(kind: DiagnosticKind<Arguments>, position: Position, ...values: Arguments): void {
    this.add({ kind, position, text: kind.wording(...values), notes: [], owner: this.owner || position });
  }

  add(diagnostic: Diagnostic): void {
    if (this.items.length >= Limit.DiagnosticsPerUnit)
      throw new PastLimit("too many diagnostics", Limit.DiagnosticsPerUnit);
    this.items.push(diagnostic);
  }

  /** For what would be reported under a flag that is not the kind's own. */
  withhold({ type }: Diagnostic["kind"]): void {
    this.withheld.add(type);
  }

  /** To be called as type-checking comes to each top-level symbol; see `symbolStarts`. */
  beginSymbol(): void {
    if (this.symbolStarts.at(-1) !== this.items.length) this.symbolStarts.push(this.items.length);
  }

  /** Drops whatever `work` reports. */
  quietly<Result>(work: () => Result): Result {
    const count = this.items.length;
    const result = work();
    this.items.length = count;
    return result;
  }

  /** For the diagnostics from index `first` on; see `Diagnostic.blamed`. */
  blame(position: Position, first = this.items.length - 1): void {
    for (const diagnostic of this.items.slice(first)) diagnostic.blamed = position;
  }

  /** For the diagnostic reported last; see `Diagnostic.start`. */
  startsAt(position: Position): void {
    this.items[this.items.length - 1].start = position;
  }

  /** Continues the diagnostic reported last. */
  note(position: Position, text: string, location?: Location): void {
    this.items[this.items.length - 1].notes.push({ position, text, location });
  }
}

/** Thrown to end a unit, after the diagnostic that says why has been reported. */
export class UnitAbandoned extends Error {}
