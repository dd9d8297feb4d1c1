import type { Position } from "../lex/position.ts";
import type { Placeholder } from "../lex/spellings.ts";
import type { Token } from "../lex/token.ts";

/**
 * A stretch of preprocessed tokens. It never changes, and the preprocessor hands out the same object
 * whenever a stretch gives the same tokens at the same positions, so later stages key their work on it.
 * Chunks are cut between top-level declarations where that can be seen; nothing may depend on it.
 */
export interface TokenChunk {
  /** Bare `Token`s, without spacing marks or pragmas. */
  readonly tokens: Int32Array;
  /** A token that a macro gave has the position of the outermost macro's name. */
  readonly positions: Int32Array;
  /** Opening brackets of any kind, less closing ones. */
  readonly depthChange: number;
  /** The names among `tokens` that are made with `__COUNTER__`, each once. */
  readonly madeNames: readonly Placeholder[];
  /** Whether later units may be handed it too. */
  readonly isKept: boolean;
  /** The parser's memory of this chunk, which lives as long as the chunk does. */
  parses: unknown;
}

/** Where a macro's name and its last token stand. */
export interface MacroExtent {
  readonly name: Token;
  readonly position: Position;
  readonly endPosition: Position;
}
