/** What a checker finds. The library exports these types, so they import nothing. */

export type Severity = "error" | "warning" | "note";

export interface Location {
  /** Absolute path. */
  readonly file: string;
  /** From 1; 0 where the checker names no line. */
  readonly line: number;
  readonly column?: number;
  /** The column in UTF-16 code units, from 1, where the checker knows it. */
  readonly character?: number;
}

/** A line that continues a finding, such as "expected ..." or "originally declared here". */
export interface Continuation {
  readonly text: string;
  readonly location?: Location;
  /** It is a step of the path that leads to the finding. Steps come in the order in which they happen. */
  readonly isStep?: boolean;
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
  readonly fix?: Fix;
  /** The change as whole lines, where the checker's own options or mode ask for that. */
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

/** A place in a file's text, whatever its encoding. Both count from 1; a byte-order mark does not count. */
export interface TextPosition {
  readonly line: number;
  /** In UTF-16 code units. */
  readonly character: number;
}

/** Replaces the text from `start` up to `end`. */
export interface TextEdit {
  readonly start: TextPosition;
  readonly end: TextPosition;
  readonly text: string;
}

/** A repair in the finding's own file. Its edits do not overlap, and are made together or not at all. */
export interface Fix {
  readonly title: string;
  /** False where it could change what the code means, or its linkage. */
  readonly isSafe: boolean;
  readonly edits: readonly TextEdit[];
  /** Above 1 where several findings have this same fix, which cannot be divided among them. */
  readonly sharedBy?: number;
  /** The fix is safe after all if no other file uses this symbol. */
  readonly hidesSymbol?: string;
}
