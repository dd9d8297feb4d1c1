import { type Finding, type Location, UNCLASSIFIED } from "../../checkers/checker.ts";
import type { Colors } from "../cli/color.ts";
import { displayPath } from "../paths.ts";

function position({ file, line, column }: Location, cwd: string): string {
  return `${[displayPath(file, cwd), line || [], column ?? []].flat().join(":")}:`;
}

/** The finding and the lines that continue it, each ending in a newline. */
export function formatText(finding: Finding, cwd: string, colors: Colors): string {
  const tag = `${finding.checker.toUpperCase()}:${finding.type}:`;
  const said = `${finding.severity}: ${finding.message}`;
  const first =
    finding.type === UNCLASSIFIED
      ? colors.red(`${position(finding, cwd)} ${tag} ${said}`)
      : `${colors.bold(position(finding, cwd))} ${colors.blue(tag)} ${said}`;
  const rest = finding.continuations.map(({ location, text }) =>
    location ? `${position(location, cwd)} ${text}` : text,
  );
  return `${[first, ...rest].join("\n")}\n`;
}
