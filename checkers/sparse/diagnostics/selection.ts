import type { Position } from "../language/position.ts";
import type { Options } from "../options/options.ts";
import type { Diagnostic, DiagnosticList } from "./diagnostic.ts";

/**
 * The diagnostics that the `-W` flags ask for and that no earlier error has made doubtful. An error in a file that
 * the command line includes says nothing about the others, and silences none.
 */
export function selectDiagnostics(
  list: DiagnosticList,
  { warnings: flags, warningsAreErrors, warnsAfterErrors }: Options,
  isFromCommandLine: (position: Position) => boolean,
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
    if (severity === "error" && symbol > 0) symbolHasError = true;
    else if (severity === "error") hasEarlyError ||= !isFromCommandLine(diagnostic.position);
    selected.push(diagnostic);
  });
  return selected;
}
