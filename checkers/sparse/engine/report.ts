/** Diagnostics as they leave the engine: with places for positions, and ordinary strings. */
import type { Location } from "../../finding.ts";
import type { Diagnostic, DiagnosticKind } from "../diagnostics/diagnostic.ts";
import { expressionDiagnostics } from "../diagnostics/expressions.ts";
import { fromByteText } from "../lex/encoding.ts";
import type { Position } from "../lex/position.ts";
import type { SpellingTable } from "../lex/token.ts";
import type { PreprocessedUnit } from "../preprocess/preprocessor.ts";
import type { Author, ExactLocation } from "../preprocess/source-map.ts";

export interface ReportLine {
  readonly place: ExactLocation;
  readonly text: string;
  /** The names of the files through which `place` was reached, the nearest first. */
  readonly includers: readonly string[];
}

export interface Report extends ReportLine {
  readonly kind: Diagnostic["kind"];
  readonly type: string;
  readonly severity: DiagnosticKind["severity"];
  /** Also where `-Wsparse-error` has changed the severity. */
  readonly isWarning: boolean;
  readonly flag: DiagnosticKind["flag"];
  readonly notes: readonly ReportLine[];
  /** Who spells the token that is blamed, or else the one that it points at. */
  readonly cause: Author;
  readonly isBlamed: boolean;
  /**
   * `name` spells the name of the declaration or function that it is about; `definition` is the file in which that
   * stands.
   */
  readonly name: Author;
  readonly definition: Author;
  /** What fixes need: `Diagnostic.start`, and for an integer that stands for a null pointer, whether `NULL` could. */
  readonly start: ExactLocation | undefined;
  readonly knowsNull: boolean;
}

const MOST_EXPANSIONS_SHOWN = 32;

function foreignLine({ file, line, column = 1, character = column }: Location, text: string): ReportLine {
  return { place: { file, path: file, line, column, character }, text: fromByteText(text), includers: [] };
}

export function toReport(
  diagnostic: Diagnostic,
  { sources, knowsNullAt }: PreprocessedUnit,
  spellings: SpellingTable,
  asError: boolean,
): Report {
  const line = (position: Position, text: string): ReportLine => ({
    place: sources.locateExactly(position),
    text: fromByteText(text),
    includers: sources.includersOf(position),
  });
  const notes = diagnostic.notes.map(({ position, text, location }) =>
    location === undefined ? line(position, text) : foreignLine(location, text),
  );
  let expansion = sources.backtraces?.at(diagnostic.position);
  for (let shown = 0; expansion !== undefined && shown < MOST_EXPANSIONS_SHOWN; shown++) {
    const text = `note: in expansion of macro '${spellings.text(expansion.name)}'`;
    notes.push(line(expansion.definedAt, text));
    expansion = expansion.parent;
  }
  const { type, severity, flag } = diagnostic.kind;
  return {
    ...line(diagnostic.position, diagnostic.text),
    kind: diagnostic.kind,
    type,
    severity: asError && severity === "warning" ? "error" : severity,
    isWarning: severity === "warning",
    flag,
    notes,
    cause: sources.authorAt(diagnostic.blamed ?? diagnostic.position),
    isBlamed: diagnostic.blamed !== undefined,
    name: sources.authorAt(diagnostic.owner),
    definition: sources.authorAt(sources.plain(diagnostic.owner)),
    start: diagnostic.start === undefined ? undefined : sources.locateExactly(diagnostic.start),
    knowsNull: diagnostic.kind === expressionDiagnostics.plainIntegerAsNull && knowsNullAt(diagnostic.position),
  };
}
