import type { Colors } from "../base/color.ts";
import { printable } from "../base/printable.ts";
import { tagOf } from "../findings/step.ts";
import { continuationLines, headline, markedLength, placeOf, type ShownFinding, sourceLineOf } from "./document.ts";

const TAB_STOP = 8;

function withoutTabs(text: string): string {
  const [first, ...rest] = printable(text).split("\t");
  return rest.reduce((line, part) => line + " ".repeat(TAB_STOP - (widthOf(line) % TAB_STOP)) + part, first);
}

/** In cells of a terminal: a combining mark has none, and East Asian characters and emoji have two. */
function widthOf(text: string): number {
  const wide = /[\p{Script=Han}\p{Script=Hangul}\p{Script=Hiragana}\p{Script=Katakana}\p{Emoji_Presentation}]/gu;
  return [...text.replace(/\p{M}/gu, "").replace(wide, "  ")].length;
}

/** The finding, its source line and a caret under its column. */
export function formatPretty(finding: ShownFinding, colors: Colors): string {
  const paint = { error: colors.red, warning: colors.yellow, note: colors.cyan }[finding.severity];
  const place = colors.bold(`${printable(placeOf(finding))}:`);
  const lines = [
    `${place} ${colors.blue(`${printable(tagOf(finding))}:`)} ${paint(`${finding.severity}:`)} ${printable(headline(finding))}`,
  ];
  const source = sourceLineOf(finding);
  const number = String(finding.line).padStart(5);
  const margin = " ".repeat(number.length);
  if (source !== undefined) lines.push(`${colors.dim(`${number} |`)} ${withoutTabs(source)}`);
  if (source !== undefined && finding.character !== undefined && finding.character <= source.length + 1) {
    const indent = " ".repeat(widthOf(withoutTabs(source.slice(0, finding.character - 1))));
    lines.push(`${colors.dim(`${margin} |`)} ${indent}${paint("^".padEnd(markedLength(finding), "~"))}`);
  }
  for (const text of continuationLines(finding)) lines.push(`${colors.dim(`${margin} =`)} ${printable(text.trim())}`);
  return `${lines.join("\n")}\n\n`;
}
