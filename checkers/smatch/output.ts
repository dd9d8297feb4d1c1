import { resolve } from "node:path";
import { type Finding, type Severity, UNCLASSIFIED } from "../checker.ts";

export const NAME = "smatch";

const FINDING =
  /^(.+?):(\d{1,9}) (?:\w+|\(null\))\(\) (?:\[smatch\.([\w-]+)\] )?(?:(warn|error|parse error|internal error|pedantic|info): )?(.*)$/s;
const FRONT_END = /^(.+?):(\d{1,9}):(\d{1,9}): (?:(warning|error): )?(.*)$/s;
const SEVERITIES: Readonly<Record<string, Severity>> = { error: "error", pedantic: "note", info: "note" };

export interface Parsed {
  readonly findings: Finding[];
  /** Why smatch did not analyse all of the file. */
  readonly failure: string | undefined;
}

/** The type for one of smatch's checks: `check_deref` is `DEREF`. */
export function typeOfCheck(check: string): string {
  return check.replace(/^check_(?=.)/, "").toUpperCase();
}

/** Reads smatch's own lines and those of its sparse front end. Relative paths start at `directory`. */
export function parseOutput(output: string, file: string, directory: string): Parsed {
  const findings: Finding[] = [];
  let failure: string | undefined;
  const base = { checker: NAME, type: UNCLASSIFIED, severity: "warning", continuations: [] } as const;
  for (const line of output.split(/\r?\n/).filter((text) => text.trim() !== "")) {
    const own = FINDING.exec(line);
    const frontEnd = FRONT_END.exec(line);
    const last = findings.at(-1);
    if (own?.[4]?.endsWith(" error") || line.startsWith("internal error:")) {
      failure ??= line;
    } else if (own) {
      const [, path, number, check, kind, message] = own;
      const type = check === undefined ? UNCLASSIFIED : typeOfCheck(check);
      const severity = SEVERITIES[kind] ?? "warning";
      findings.push({ ...base, file: resolve(directory, path), line: Number(number), type, severity, message });
    } else if (frontEnd) {
      const [, path, number, column, kind, message] = frontEnd;
      const location = { file: resolve(directory, path), line: Number(number), column: Number(column) };
      if (kind === undefined && last !== undefined) {
        const continuations = [...last.continuations, { text: message, location }];
        findings[findings.length - 1] = { ...last, continuations };
      } else {
        findings.push({ ...base, ...location, severity: SEVERITIES[kind] ?? "warning", message });
      }
    } else if (!/: note: in included file/.test(line)) {
      findings.push({ ...base, file, line: 0, message: line });
    }
  }
  return { findings, failure };
}
