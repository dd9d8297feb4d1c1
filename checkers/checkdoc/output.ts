/** Reads what the Perl and the Python kernel-doc print. Types come from the `typedef`s of the package's config. */
import { type Continuation, type Finding, type Severity, UNCLASSIFIED } from "../checker.ts";
import { splitLines } from "../support/text.ts";

const PERL_FINDING = /^[^:]*:(?<line>\d{1,9}): (?<level>warning|error|info): ?(?<text>.*)$/s;
const PYTHON_FINDING = /^(?<level>Warning|Error|Info): [^:]*:(?<line>\d{1,9}):? (?<text>.*)$/s;
const COUNT = /^\d+ (errors|warnings)( as errors)?$/i;
/** kernel-doc says these and exits 0. */
const NOTHING_WAS_READ = /^Error: Cannot (open|find) file|^(Warning: )?Python 3\.\d+ or later is required/i;

export interface KernelDocOutput {
  readonly findings: Finding[];
  readonly failure: string | undefined;
}

export interface DocumentedFile {
  readonly file: string;
  /** To add to the Python version's line numbers. */
  readonly lineOffset: number;
}

export function parseKernelDoc(output: string, { file, lineOffset }: DocumentedFile): KernelDocOutput {
  const findings: Finding[] = [];
  let failure: string | undefined;
  let continuations: Continuation[] | undefined;
  const add = (line: number, severity: Severity, message: string): Continuation[] => {
    const following: Continuation[] = [];
    findings.push({ file, line, checker: "checkdoc", type: UNCLASSIFIED, severity, message, continuations: following });
    return following;
  };
  for (const line of splitLines(output).map((text) => text.trimEnd())) {
    const fromPython = PYTHON_FINDING.exec(line)?.groups;
    const parts = fromPython ?? PERL_FINDING.exec(line)?.groups;
    if (parts !== undefined) {
      // Python reports a failure to parse as a warning whose text starts with "error: ".
      const message = parts.text.replace(/^error: /, "");
      const severity = /^error/i.test(parts.level) || message !== parts.text ? "error" : "warning";
      const number = Number(parts.line) + (fromPython ? lineOffset : 0);
      continuations = /^info/i.test(parts.level) ? undefined : add(number, severity, message);
    } else if (NOTHING_WAS_READ.test(line)) {
      failure = line;
    } else if (line !== "" && !COUNT.test(line)) {
      if (continuations === undefined) continuations = add(0, "warning", line);
      else continuations.push({ text: line });
    }
  }
  return { findings, failure };
}
