import { preprocessorDiagnostics as messages } from "../diagnostics/preprocessor.ts";
import { fromByteText } from "../lex/encoding.ts";
import { Mark } from "../lex/marks.ts";
import type { Position } from "../lex/position.ts";
import type { HeaderRequest } from "./stretch.ts";
import type { Workbench } from "./workbench.ts";

/** Reads `"name"` or `<name>` from marked tokens whose macros have been expanded. */
export function parseHeaderName(
  bench: Workbench,
  tokens: readonly number[],
  isNext: boolean,
  position: Position,
): HeaderRequest | undefined {
  const text = tokens.map((marked) => bench.spellings.text(marked & Mark.Token)).join("");
  const isAngled = text.startsWith("<");
  const end = text.indexOf(isAngled ? ">" : '"', 1);
  if (end > 1 && (isAngled || text.startsWith('"'))) {
    return {
      header: bench.unit.search.header(fromByteText(text.slice(1, end))),
      isAngled,
      isNext,
      isForced: false,
      position,
    };
  }
  bench.diagnostics.report(
    isAngled && end < 0 ? messages.unterminatedHeaderName : messages.missingHeaderName,
    position,
  );
  return undefined;
}
