import type { DiagnosticList } from "./diagnostics/diagnostic.ts";
import type { Position, SourceLocation } from "./lex/position.ts";
import type { SpellingTable } from "./lex/token.ts";
import type { AnalysisOptions } from "./options/options.ts";
import type { TokenChunk } from "./preprocess/chunk.ts";

export interface AnalysisRequest {
  readonly chunks: readonly TokenChunk[];
  /** The end of the main file. */
  readonly endPosition: Position;
  readonly options: AnalysisOptions;
  readonly diagnostics: DiagnosticList;
  readonly locate: (position: Position) => SourceLocation;
  /** Whether a position lies in the file being checked. */
  readonly inMainFile: (position: Position) => boolean;
  /** Takes what `--emit` and the `-v` dumps print, one character per byte. */
  readonly write: (text: string) => void;
  /** Takes a line for the driver's `-v`, such as an analysis that gave up. */
  readonly remark: (text: string) => void;
  /** Adds to the counters that `--stats` shows; names that end in "Ms" are times. */
  readonly count: (counter: string, amount: number) => void;
}

/** Runs the stages after the preprocessor. One analyser serves all units that share a table of spellings. */
export class Analyser {
  constructor(readonly spellings: SpellingTable) {}

  analyse(_request: AnalysisRequest): void {
    throw new Error("the stages after the preprocessor are not built yet");
  }
}
