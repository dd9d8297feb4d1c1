import { UNCLASSIFIED } from "../../checkers/checker.ts";
import type { Colors } from "../base/color.ts";
import { printable } from "../base/printable.ts";
import { tagOf } from "../findings/step.ts";
import { headline, placeOf, type ShownFinding } from "./document.ts";

/** The finding and the lines that continue it, each ending in a newline. */
export function formatText(finding: ShownFinding, colors: Colors): string {
  const [place, tag] = [placeOf(finding), tagOf(finding)].map((part) => `${printable(part)}:`);
  const said = `${finding.severity}: ${printable(headline(finding))}`;
  const first =
    finding.type === UNCLASSIFIED
      ? colors.red(`${place} ${tag} ${said}`)
      : `${colors.bold(place)} ${colors.blue(tag)} ${said}`;
  const rest = finding.continuations.map(({ location, text }) =>
    printable(location ? `${placeOf(location)}: ${text}` : text),
  );
  return `${[first, ...rest].join("\n")}\n`;
}
