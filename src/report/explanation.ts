/** What `runchecks explain` prints, and an editor shows on hover. */
import { type FindingType, UNCLASSIFIED } from "../../checkers/checker.ts";
import type { Colors } from "../base/color.ts";
import { displayPath } from "../base/paths.ts";
import { printable } from "../base/printable.ts";
import type { CheckerRules } from "../config/rules.ts";
import { tagOf } from "../findings/step.ts";

const WIDTH = 80;

export const ABOUT_UNCLASSIFIED = `${UNCLASSIFIED}: Output of a checker that has no type.

Give it one with \`typedef NAME PATTERN\` in a runchecks.cfg. It can then be
suppressed without hiding the checker's other output.
`;

/** Text that has line breaks of its own keeps them. */
function wrapped(text: string): string {
  return text.replace(new RegExp(`(?=.{${WIDTH + 1}})(.{1,${WIDTH}}) +`, "g"), "$1\n");
}

function indented(code: string): string {
  return code.trimEnd().replace(/^(?=.)/gm, "    ");
}

export function explanationOf(rules: CheckerRules, type: FindingType, cwd: string, { bold }: Colors): string {
  if (type.name === UNCLASSIFIED) return ABOUT_UNCLASSIFIED;
  const tag = tagOf({ checker: rules.name, type: type.name });
  const typedefs = rules.typedefs.filter((typedef) => typedef.type === type.name);
  const patterns = typedefs.map(
    ({ source, origin }) => `${source}    (${displayPath(origin.file, cwd)}:${origin.line})`,
  );
  const summary = typedefs.some(({ source }) => source === type.summary) ? undefined : type.summary;
  const sections: [string, string | undefined][] = [
    ["", wrapped(type.explanation ?? "")],
    ["Bad:", type.bad],
    ["Good:", type.good],
    ["Messages that match:", type.bad === undefined ? patterns.join("\n") : undefined],
    ["To accept one finding, on its line or the one above:", `/* runchecks-ignore ${tag}: reason */`],
    ["To accept all in a file, in runchecks.cfg:", `checker ${rules.name}\nexcept ${type.name} file.c`],
  ];
  const paragraphs = sections.flatMap(([title, text]) => {
    if (!text) return [];
    const safe = text.split("\n").map(printable).join("\n");
    return title === "" ? [safe] : [bold(title), indented(safe)];
  });
  return `${[bold(tag) + (summary ? `: ${printable(summary)}` : ""), ...paragraphs].join("\n\n")}\n`;
}
