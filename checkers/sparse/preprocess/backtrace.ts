import type { Position } from "../lex/position.ts";
import { POSITION_COUNT, withoutProvenance } from "../lex/provenance.ts";
import type { Token } from "../lex/token.ts";

const ORIGIN_UNIT = 2 ** 32;
/** A double holds this many origins above a marked token. */
const MOST_EXPANSIONS = 2 ** 21 - 1;
/** Above every position in a file. */
const FIRST_POSITION = POSITION_COUNT - MOST_EXPANSIONS;

export interface Expansion {
  readonly name: Token;
  readonly definedAt: Position;
  /** Where the outermost macro's name stands. */
  readonly usedAt: Position;
  readonly parent: Expansion | undefined;
}

/** For `-fmacro-backtrace`: gives every expansion a position of its own, which its tokens take. */
export class Backtraces {
  private readonly expansions: Expansion[] = [];

  /** Returns what to add to the tokens of the body; see `TokenArray`. */
  enter(markedName: number, name: Token, definedAt: Position, usedAt: Position): number {
    const origin = Math.floor(markedName / ORIGIN_UNIT);
    if (this.expansions.length === MOST_EXPANSIONS) return origin * ORIGIN_UNIT;
    return this.expansions.push({ name, definedAt, usedAt, parent: this.expansions[origin - 1] }) * ORIGIN_UNIT;
  }

  positionOf(marked: number, usedAt: Position): Position {
    return marked < ORIGIN_UNIT ? usedAt : FIRST_POSITION + Math.floor(marked / ORIGIN_UNIT) - 1;
  }

  /** The innermost expansion at a position. */
  at(position: Position): Expansion | undefined {
    const index = withoutProvenance(position) - FIRST_POSITION;
    return index < 0 ? undefined : this.expansions[index];
  }
}
