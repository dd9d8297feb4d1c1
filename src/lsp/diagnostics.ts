/** Findings in the protocol's terms, which count lines and UTF-16 units from 0. */
import type { Diagnostic, DiagnosticSeverity, Position, Range, TextEdit } from "vscode-languageserver";
import type { Finding, TextEdit as FixEdit, Location, Severity, TextPosition } from "../../checkers/checker.ts";
import { firstToken } from "../../checkers/support/c-tokens.ts";
import type { LinedText } from "../../checkers/support/edits.ts";
import { characterAt } from "../report/describe.ts";
import { headline } from "../report/document.ts";

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = { error: 1, warning: 2, note: 3 };

export interface Files {
  readonly textOf: (file: string) => LinedText;
  readonly uriOf: (file: string) => string;
}

/** The token at the column; for what comes out of a macro, that is its name. Without a column, the line's text. */
export function rangeOf({ file, line, column, character }: Location, checker: string, files: Files): Range {
  const lined = files.textOf(file);
  // As in sparse, column 0 is the end of the line before.
  const number = Math.min(Math.max(column === 0 ? line - 1 : line, 1), lined.starts.length);
  const text = lined.line(number);
  const span = (start: number, end: number): Range => ({
    start: { line: number - 1, character: start },
    end: { line: number - 1, character: end },
  });
  if (!column || number !== line) return span(Math.max(text.search(/\S/), 0), text.length);
  const start = Math.min((character ?? characterAt(text, column, checker)) - 1, text.length);
  return span(start, Math.min(start + (firstToken(text.slice(start)).length || 1), text.length));
}

export function diagnosticOf(finding: Finding, files: Files): Diagnostic {
  const { checker, type, severity, continuations } = finding;
  const related = continuations.map(({ text, location = finding }) => ({
    location: { uri: files.uriOf(location.file), range: rangeOf(location, checker, files) },
    message: text.trim(),
  }));
  return {
    range: rangeOf(finding, checker, files),
    severity: SEVERITIES[severity],
    code: type,
    source: "runchecks",
    message: headline(finding),
    ...(related.length > 0 && { relatedInformation: related }),
    data: { checker },
  };
}

export function textEditOf({ start, end, text }: FixEdit): TextEdit {
  const position = ({ line, character }: TextPosition): Position => ({ line: line - 1, character: character - 1 });
  return { range: { start: position(start), end: position(end) }, newText: text };
}
