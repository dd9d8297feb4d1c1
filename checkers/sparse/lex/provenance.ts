/**
 * Where a token is spelt. A macro's body is marked as it is defined, the mark is copied with each token, and it ends
 * up in the top bits of the token's position. So it costs nothing to follow, and is reused with all the rest.
 */
import { Mark } from "./marks.ts";
import type { Position } from "./position.ts";

/**
 * Every value but `Text` means that the token is in the body of a macro, and says how far the macro's header lies from
 * the file being checked. Three bits cannot name the header, but the distance tells whose warning it is. For
 * drivers/net/foo/main.c, a macro from foo/foo.h is `Home`, one from net/common.h `OneUp`, and one from include/
 * `Shared`.
 */
export const enum Provenance {
  /** In the text at the token's position, or among the arguments of the macro that is called there. */
  Text,
  /** The checked file, the command line, or the file's folder and those below it. */
  Home,
  /** Below the folder above `Home`. */
  OneUp,
  TwoUp,
  /** Below a still higher folder, which is not the root of the tree. */
  FurtherUp,
  Root,
  /** Outside the tree, or in a part of it that serves all others. */
  Shared,
  /** Predefined, or found through `-isystem`, `-idirafter` or the standard folders. */
  System,
}

const MARK_SHIFT = 25;
const POSITION_SHIFT = 29;

/** No file reaches this position. */
export const POSITION_COUNT = 1 << POSITION_SHIFT;

export function markOf(provenance: Provenance): number {
  return provenance << MARK_SHIFT;
}

/** `position` for a token with these marks. */
export function withProvenance(position: Position, marks: number): Position {
  return position | ((marks & Mark.Provenance) << (POSITION_SHIFT - MARK_SHIFT));
}

export function provenanceAt(position: Position): Provenance {
  return position >>> POSITION_SHIFT;
}

/** Equal for all the tokens that one macro call gives. */
export function withoutProvenance(position: Position): Position {
  return position & (POSITION_COUNT - 1);
}
