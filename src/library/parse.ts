import { resolve } from "node:path";
import type { Location, Severity } from "../../checkers/finding.ts";
import { readerOf } from "../../checkers/sparse/adapter/view-reader.ts";
import type { SymbolRecord } from "../../checkers/sparse/emit/symbols.ts";
import { Engine, type UnitResult } from "../../checkers/sparse/engine/engine.ts";
import type { Report } from "../../checkers/sparse/engine/report.ts";
import { fromByteText } from "../../checkers/sparse/lex/encoding.ts";
import { parseCommandLine } from "../../checkers/sparse/options/command-line.ts";
import { SourceView } from "../../checkers/support/source-view.ts";

export interface ParseOptions {
  /** The name that the text goes by, beside which `#include "..."` looks. Default: `input.c`. */
  readonly file?: string;
  /** As `runchecks-sparse` takes them. Relative paths start in the current folder. */
  readonly flags?: readonly string[];
}

export interface CSymbol {
  /** A `declaration` is of an object, function, typedef, enumerator or member; its type tells which. */
  readonly kind: "declaration" | "struct" | "union" | "enum" | "macro";
  readonly name: string;
  readonly line: number;
  readonly column: number;
  /** As diagnostics print it. Absent for a macro. */
  readonly type?: string;
  /** In bytes. Absent where there is none, as for a function. */
  readonly size?: number;
  /** Of a struct or union. */
  readonly members: readonly CSymbol[];
}

export interface Diagnostic extends Location {
  /** The name by which a config suppresses it. */
  readonly type: string;
  readonly severity: Severity;
  readonly message: string;
}

export interface ParseResult {
  /** What the text itself declares at file scope, in its order. */
  readonly symbols: readonly CSymbol[];
  readonly diagnostics: readonly Diagnostic[];
  /** Why the text was not read to its end, such as a missing header. */
  readonly failure?: string;
}

const KINDS: Readonly<Partial<Record<SymbolRecord["kind"], CSymbol["kind"]>>> = {
  node: "declaration",
  struct: "struct",
  union: "union",
  enum: "enum",
  macro: "macro",
};

function toSymbols(
  { kind, name, start, type, children }: SymbolRecord,
  functionTypes: ReadonlySet<unknown>,
): CSymbol[] {
  const shownKind = KINDS[kind];
  if (shownKind === undefined || start === undefined) return [];
  const hasSize = type !== undefined && type.bitSize >= 0 && !functionTypes.has(type.base);
  const facts = type && {
    type: fromByteText(type.text),
    ...(hasSize && { size: Math.ceil(type.bitSize / 8) }),
  };
  const { line, column } = start;
  return [
    {
      kind: shownKind,
      name: fromByteText(name),
      line,
      column,
      ...facts,
      members: children.flatMap((child) => toSymbols(child, functionTypes)),
    },
  ];
}

function toDiagnostic({ place: { path, line, column }, type, severity, text }: Report): Diagnostic {
  return { file: path, line, column, type, severity: severity === "info" ? "note" : severity, message: text };
}

/** Parses and checks C text with the built-in engine. Faults in the text are diagnostics; bad flags throw. */
export function parseC(source: string, { file: name = "input.c", flags = [] }: ParseOptions = {}): ParseResult {
  const file = resolve(name);
  const engine = new Engine({ reader: readerOf(SourceView.withTexts([[file, source]])) });
  const options = { ...parseCommandLine(flags).options, preprocessOnly: false };
  const run = (emit: "xml" | undefined): UnitResult =>
    engine.check({ file, directory: resolve(), options: { ...options, emit } }, false);
  // The engine either checks the definitions or lists the declarations.
  const { reports, failure } = run(undefined);
  const { symbols } = run("xml");
  const functionTypes = new Set(symbols.filter(({ kind }) => kind === "function").map(({ id }) => id));
  const own = symbols.filter((record) => record.name !== "" && record.start?.file === file);
  return {
    symbols: own
      .flatMap((record) => toSymbols(record, functionTypes))
      .sort((left, right) => left.line - right.line || left.column - right.column),
    diagnostics: reports.map(toDiagnostic),
    ...(failure && { failure: failure.message }),
  };
}
