/** What `-vdata` and `-vcompound` print of an object with file scope. */

import type { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { expressionDiagnostics } from "../diagnostics/expressions.ts";
import { stringOf } from "../fold/builtins.ts";
import { numberOf } from "../fold/constants.ts";
import { quoted } from "../language/escapes.ts";
import { toNumber } from "../language/real.ts";
import type { AnalysisOptions } from "../options/options.ts";
import { showType } from "../types/print.ts";
import { type Expression, ExpressionKind, type Variable } from "../types/tree.ts";
import { alignmentOf, bitSize, byteSize, isRecord, TypeKind } from "../types/type.ts";

interface Outlets {
  readonly options: AnalysisOptions;
  readonly diagnostics: DiagnosticList;
  readonly write: (text: string) => void;
}

export function describeData(
  { name, type, position, initializer }: Variable,
  { options, diagnostics, write }: Outlets,
): void {
  if (type.kind === TypeKind.Function) return;
  if (options.dumps.has("compound") && (isRecord(type) || type.kind === TypeKind.Array)) {
    diagnostics.report(expressionDiagnostics.compoundSize, position, showType(type), byteSize(type), alignmentOf(type));
  }
  if (!options.dumps.has("data")) return;
  const value = initializer && showValue(initializer);
  write(
    `symbol ${name}:\n\t${showType(type)}\n\tbit_size = ${bitSize(type)}\n${value === undefined ? "" : `\tval = ${value}\n`}`,
  );
}

function showValue(value: Expression): string | undefined {
  if (value.kind === ExpressionKind.Integer) return String(numberOf(value));
  if (value.kind === ExpressionKind.Float) return toNumber(value.value).toFixed(6);
  const text = value.kind === ExpressionKind.String ? value.value : stringOf(value);
  return text === undefined ? undefined : quoted(text);
}
