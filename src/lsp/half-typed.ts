import type { Finding } from "../../checkers/checker.ts";
import { counted } from "../base/messages.ts";
import type { Sources } from "../workspace/sources.ts";

/** A quote, a comment or an `#if` that is not closed says more than the syntax error that it leads to. */
const LEFT_OPEN = ["UNTERMINATED", "UNBALANCED_IF"];
const OF_MISREAD_STATEMENTS = ["IMPLICIT_INT", "BAD_DECLARATION", "NON_ANSI", "DECL"];

function standsAlone({ file, line, type, severity }: Finding, error: Finding): boolean {
  return severity !== "error" && (file !== error.file || line < error.line) && !OF_MISREAD_STATEMENTS.includes(type);
}

/**
 * One missing brace can make an error of every line after it. While a file has a syntax error, the first is shown, and
 * of the other findings those that were there when it last parsed. If it never has, the warnings that a stray
 * brace cannot have caused: before the error, and of no type that statements get when they are read as declarations.
 */
export class HalfTyped {
  private lastParsed: ReadonlySet<string> | undefined;

  /** `findings` are all that the checkers of unsaved text have shown for the file. */
  withoutKnockOns<F extends Finding>(findings: readonly F[], sources: Sources): F[] {
    const keyOf = ({ file, line, type, message }: F): string =>
      [file, type, message, sources.get(file).lines[line - 1]].join("\0");
    const first = findings.find(({ hidesCode, type }) => hidesCode || LEFT_OPEN.includes(type));
    if (first === undefined || !findings.some(({ hidesCode }) => hidesCode)) {
      this.lastParsed = new Set(findings.map(keyOf));
      return [...findings];
    }
    const others = findings.filter((each) => each !== first);
    const kept = others.filter((each) => this.lastParsed?.has(keyOf(each)) ?? standsAlone(each, first));
    const held = others.length - kept.length;
    const remark = held > 0 ? ` (${counted(held, "other finding")} may follow from this)` : "";
    return [{ ...first, message: first.message + remark }, ...kept];
  }
}
