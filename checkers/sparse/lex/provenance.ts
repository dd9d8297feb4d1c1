/**
 * Where a token is spelt. A macro's body is marked as it is defined, the mark is copied with each token, and it ends
 * up in the top bits of the token's position. So it costs nothing to follow, and is reused with all the rest.
 */
import { Mark } from "./marks.ts";
import type { Position } from "./position.ts";

/**
 * From `Home` on: in the body of a macro whose file lies this far from the file being checked. There is no room for
 * the file itself, and its distance is enough to tell whose it is.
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
