import type { Position } from "../lex/position.ts";

/** Thrown for what has no faithful translation. Its message completes "cannot compile". */
export class Refusal extends Error {
  /** Whoever knows where the work had got to fills in a missing position. */
  constructor(
    what: string,
    public position?: Position,
  ) {
    super(what);
  }
}

export function refuse(what: string, position?: Position): never {
  throw new Refusal(what, position);
}
