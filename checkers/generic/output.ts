/** Reads output in the style of compilers: `FILE:LINE[:COLUMN]: [SEVERITY:] message`. */
import { resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { type Continuation, type Finding, type Location, type Severity, UNCLASSIFIED } from "../checker.ts";
import { isFile } from "../support/files.ts";
import { splitLines } from "../support/text.ts";

export interface Dialect {
  /** As with sparse: a line with a position and no severity continues the finding before it. */
  readonly notesLackSeverity?: boolean;
}

export interface OutputSource extends Dialect {
  readonly checker: string;
  /** The checked file, to which output without a position is put down. */
  readonly file: string;
  /** Where the program ran. */
  readonly directory: string;
}

const POSITION = /^(\S.{0,4095}?):(\d{1,9})(?::(\d{1,9})(?:-\d+)?)?(: |:$|:(?=\D)| )/;
/** These only say where the next finding lies. */
const HEADING = /^In file included from |^ +from .*[,:]$|: (In function .*|At top level|note: in included file.*):$/;
const SEVERITY = /^(fatal error|error|warning|warn|note|info|check|style): ?/i;

function severityOf(word: string): Severity {
  if (/error/i.test(word)) return "error";
  return /warn/i.test(word) ? "warning" : "note";
}

function splitPosition(line: string, source: OutputSource): { location?: Location; text: string } {
  const match = POSITION.exec(line);
  if (match === null) return { text: line };
  const [prefix, name, number, column, end] = match;
  const file = resolve(source.directory, name);
  // Prose can look like a position, as "started at 12:30: ..." does.
  if ((name.includes(" ") || end === " ") && !isFile(file)) return { text: line };
  const location = { file, line: Number(number), ...(Number(column) > 0 && { column: Number(column) }) };
  return { location, text: line.slice(prefix.length) };
}

/** Every line starts a finding, but an indented line or a compiler's note continues the last one. */
export function parseOutput(output: string, source: OutputSource): Finding[] {
  const findings: Finding[] = [];
  let continuations: Continuation[] | undefined;
  let last: Finding | undefined;
  for (const rawLine of splitLines(output)) {
    const line = (rawLine.includes("\x1b") ? stripVTControlCharacters(rawLine) : rawLine).trimEnd();
    if (line === "" || HEADING.test(line)) continue;
    const { location, text } = splitPosition(line, source);
    const severity = SEVERITY.exec(text);
    const isNote =
      severity === null ? source.notesLackSeverity && location : severity[1] === "note" && last?.severity !== "note";
    if (continuations !== undefined && (/^\s/.test(text) || isNote)) {
      continuations.push({ text, ...(location && { location }) });
      continue;
    }
    continuations = [];
    last = {
      ...(location ?? { file: source.file, line: 0 }),
      checker: source.checker,
      type: UNCLASSIFIED,
      severity: severity === null ? "warning" : severityOf(severity[1]),
      message: text.slice(severity?.[0].length ?? 0).trim(),
      continuations,
    };
    findings.push(last);
  }
  return findings;
}
