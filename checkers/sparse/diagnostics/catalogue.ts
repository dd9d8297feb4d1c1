/** Every diagnostic of the engine. A stage's table is registered here with one line. */
import type { FindingType } from "../../checker.ts";
import { declarationDiagnostics } from "./declarations.ts";
import type { DiagnosticKind } from "./diagnostic.ts";
import { explainType } from "./explanations/index.ts";
import { expressionDiagnostics } from "./expressions.ts";
import { irDiagnostics } from "./ir.ts";
import { lockDiagnostics } from "./locks.ts";
import { parserDiagnostics } from "./parser.ts";
import { preprocessorDiagnostics } from "./preprocessor.ts";

const TABLES: readonly Readonly<Record<string, DiagnosticKind>>[] = [
  preprocessorDiagnostics,
  parserDiagnostics,
  declarationDiagnostics,
  expressionDiagnostics,
  irDiagnostics,
  lockDiagnostics,
];

export const CATALOGUE: readonly DiagnosticKind[] = TABLES.flatMap((table) => Object.values(table));

/** The flags that a type's diagnostics depend on, without the `-W`. */
export function flagsOf(type: string): string[] {
  return [...new Set(CATALOGUE.flatMap((kind) => (kind.type === type && kind.flag ? [kind.flag] : [])))];
}

/** An `info` is the output of a dump such as `-vcompound`, which the driver never asks for. */
export function findingTypes(): FindingType[] {
  const reported = CATALOGUE.filter((kind) => kind.severity !== "info");
  return [...new Set(reported.map((kind) => kind.type))].sort().map(explainType);
}
