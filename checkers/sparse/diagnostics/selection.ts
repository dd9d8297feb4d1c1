import type { Options } from "../options/options.ts";
import type { Diagnostic, DiagnosticList } from "./diagnostic.ts";

/** The diagnostics that the `-W` flags ask for and that no earlier error has made doubtful. */
export function selectDiagnostics(
  list: DiagnosticList,
  { warnings: flags, warningsAreErrors, warnsAfterErrors }: Options,
): Diagnostic[] {
  const { items, symbolStarts } = list;
  const silences = !warningsAreErrors && !warnsAfterErrors;
  const selected: Diagnostic[] = [];
  let symbol = 0;
  let hasEarlyError = false;
  let symbolHasError = false;
  items.forEach((diagnostic, index) => {
    for (; symbolStarts[symbol] <= index; symbol++) symbolHasError = false;
    const { flag, severity } = diagnostic.kind;
    if (flag !== undefined && !flags.has(flag)) {
      list.withhold(diagnostic.kind);
      return;
    }
    if (severity === "warning" && silences && (hasEarlyError || symbolHasError)) return;
    if (severity === "error" && symbol === 0) hasEarlyError = true;
    else if (severity === "error") symbolHasError = true;
    selected.push(diagnostic);
  });
  return selected;
}
