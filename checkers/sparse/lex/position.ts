import type { Position } from "../language/position.ts";

// It is defined a layer below, since the lexer reports diagnostics and these have positions.
export type { Position };

export const NO_POSITION: Position = 0;

export interface SourceLocation {
  /** As sparse would print it: the path by which the file was reached. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}
