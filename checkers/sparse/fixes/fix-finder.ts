import type { Fix } from "../../finding.ts";
import { tokensOf } from "../../support/c-tokens.ts";
import { LinedText } from "../../support/edits.ts";
import { isFile } from "../../support/files.ts";
import { SourceView } from "../../support/source-view.ts";
import { decodeText } from "../../support/text.ts";
import type { Report } from "../engine/report.ts";
import { REPAIRS } from "./repairs.ts";

function readTokens(path: string, view: SourceView) {
  try {
    // A pipe has given its text to the engine already.
    if (view.resolve(path).content === undefined && !isFile(path)) return undefined;
    const lined = new LinedText(decodeText(view.read(path)));
    const tokens = tokensOf(lined.text);
    return { lined, tokens, indexes: new Map(tokens.map(({ start }, index) => [start, index])) };
  } catch {
    return undefined;
  }
}

/** Gives the fixes for one unit's reports. None is ever for text in the body of a macro. */
export function fixFinder(view = new SourceView()): (report: Report) => Fix | undefined {
  const files = new Map<string, ReturnType<typeof readTokens>>();
  return (report) => {
    const { kind, cause, place, start } = report;
    const repairer = REPAIRS.get(kind);
    if (repairer === undefined || cause.isMacro || place.path === "") return undefined;
    if (!files.has(place.path)) files.set(place.path, readTokens(place.path, view));
    const file = files.get(place.path);
    if (file === undefined) return undefined;
    const { lined, tokens, indexes } = file;
    const indexAt = (where: Report["start"]): number =>
      (where?.path === place.path ? indexes.get(lined.offsetOf(where)) : undefined) ?? -1;
    const repair = repairer({ report, text: lined.text, tokens, at: indexAt(place), start: indexAt(start) });
    if (repair === undefined) return undefined;
    const { title, isUnsafe, replacements, hidesSymbol } = repair;
    const edits = replacements.map((replacement) => lined.edit(replacement));
    return { title, isSafe: !isUnsafe, edits, ...(hidesSymbol !== undefined && { hidesSymbol }) };
  };
}
