import type { Position } from "../lex/position.ts";
import type { Placeholder } from "../lex/spellings.ts";
import type { Token } from "../lex/token.ts";

/**
 * A stretch of preprocessed tokens. It never changes, and the preprocessor hands out the same object
 * whenever a stretch gives the same tokens at the same positions, so later stages key their work on it.
 * Chunks are cut between top-level declarations where that can be seen; nothing may depend on it.
 */
export class TokenChunk {
  /** The parser's memory of this chunk, which lives as long as the chunk does. */
  parse: unknown = undefined;

  constructor(
    /** The tokens and then their positions. A function stands for those that are fetched if they are ever needed. */
    private content: Int32Array | (() => Int32Array),
    readonly length: number,
    /** Opening brackets of any kind, less closing ones. */
    readonly depthChange: number,
    /** The names among `tokens` that are made with `__COUNTER__`, each once. */
    readonly madeNames: readonly Placeholder[],
    /** Whether later units may be handed it too. */
    readonly isKept: boolean,
  ) {}

  get words(): Int32Array {
    if (typeof this.content === "function") this.content = this.content();
    return this.content;
  }

  /** Bare `Token`s, without spacing marks or pragmas. */
  get tokens(): Int32Array {
    return this.words.subarray(0, this.length);
  }

  /** A token that a macro gave has the position of the outermost macro's name. */
  get positions(): Int32Array {
    return this.words.subarray(this.length);
  }

  equals(other: TokenChunk): boolean {
    if (this.length !== other.length) return false;
    const [left, right] = [this.words, other.words];
    for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false;
    return true;
  }
}

export const NO_NAMES: readonly Placeholder[] = [];

/** Where a macro's name and its last token stand. */
export interface MacroExtent {
  readonly name: Token;
  readonly position: Position;
  readonly endPosition: Position;
}
