/** Every diagnostic of the engine. A stage's table is registered here with one line. */
import type { FindingType } from "../../checker.ts";
import { declarationDiagnostics } from "./declarations.ts";
import type { DiagnosticKind } from "./diagnostic.ts";
import { expressionDiagnostics } from "./expressions.ts";
import { irDiagnostics } from "./ir.ts";
import { parserDiagnostics } from "./parser.ts";
import { preprocessorDiagnostics } from "./preprocessor.ts";

const TABLES: readonly Readonly<Record<string, DiagnosticKind>>[] = [
  preprocessorDiagnostics,
  parserDiagnostics,
  declarationDiagnostics,
  expressionDiagnostics,
  irDiagnostics,
];

export const CATALOGUE: readonly DiagnosticKind[] = TABLES.flatMap((table) => Object.values(table));

/** One entry for each type, summed up by its first wording and its flags. */
export function findingTypes(): FindingType[] {
  const names = [...new Set(CATALOGUE.map((kind) => kind.type))].sort();
  return names.map((name) => {
    const kinds = CATALOGUE.filter((kind) => kind.type === name);
    const flags = [...new Set(kinds.flatMap(({ flag }) => (flag === undefined ? [] : [`-W${flag}`])))];
    return { name, summary: sampleWording(kinds[0]) + (flags.length === 0 ? "" : ` [${flags.join(", ")}]`) };
  });
}

/** The wording with an ellipsis for each of its values. */
export function sampleWording(kind: DiagnosticKind): string {
  return kind.wording(...(new Array(kind.wording.length).fill("...") as never[]));
}
