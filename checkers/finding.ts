/** What a checker finds. The library exports these types, so they import nothing. */

export type Severity = "error" | "warning" | "note";

export interface Location {
  /** Absolute path. */
  readonly file: string;
  /** From 1; 0 where the checker names no line. */
  readonly line: number;
  readonly column?: number;
}

/** A line that continues a finding, such as "expected ..." or "originally declared here". */
export interface Continuation {
  readonly text: string;
  readonly location?: Location;
}

/** Starts a continuation that only `-v` shows, and that is no part of what the finding is. */
export const DETAIL_PREFIX = "note: in expansion of";

export const UNCLASSIFIED = "UNCLASSIFIED";

export interface Finding extends Location {
  /** The checker's name as a config spells it, in lower case. */
  readonly checker: string;
  /** In capitals. Checkers without types of their own give UNCLASSIFIED; `typedef` patterns apply later. */
  readonly type: string;
  readonly severity: Severity;
  readonly message: string;
  readonly continuations: readonly Continuation[];
  /** The file or folder whose code is at fault, where the checker knows better than `file`. */
  readonly owner?: string;
  /** The code at fault is not the user's wherever the configs lie, such as a system header's. */
  readonly foreign?: boolean;
  /** An error only because a flag makes errors of warnings. */
  readonly promoted?: boolean;
  /** The checker passed over the code around it, so a file in which it is suppressed is only partly checked. */
  readonly hidesCode?: boolean;
  /** What tells it from another finding with the same line and wording. It is known only if all of them are. */
  readonly causes?: readonly Cause[];
  /** A change to `file` that the checker proposes. */
  readonly edits?: readonly Edit[];
  /** The checker's own text for this finding, where the user asked for that; it goes to standard output. */
  readonly verbatim?: string;
  /** In a run of several builds, those that have it. The driver sets this. */
  readonly builds?: readonly string[];
}

export interface Cause {
  /** Such as the name of a lock. */
  readonly name: string;
  /** For a further fault that the finding mentions: how and where that would be reported if it were alone. */
  readonly message?: string;
  readonly location?: Location | undefined;
}

/** Replaces `removed` whole lines, from `line` on. */
export interface Edit {
  readonly line: number;
  readonly removed: number;
  /** Whole lines with their line ends, one character for each byte, so that any encoding survives. */
  readonly added: string;
}
