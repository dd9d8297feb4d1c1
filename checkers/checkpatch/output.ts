import { basename } from "node:path";
import type { Finding, Severity } from "../checker.ts";
import { parseOutput } from "../generic/output.ts";
import { splitLines } from "../support/text.ts";

const SEVERITIES: Readonly<Record<string, Severity>> = { ERROR: "error", WARNING: "warning", CHECK: "note" };
const FINDING = /^[^:]*:(\d{1,9}): (ERROR|WARNING|CHECK):(\w+): ?(.*)$/s;
const CHATTER = /^total: \d+ errors|^#\d+: |^\+|^\s|^$/;

export interface CheckedFile {
  readonly file: string;
  /** The relative path that checkpatch was given, which some messages repeat. */
  readonly givenAs: string;
  /** The path that it would have been given but for odd characters. */
  readonly knownAs: string;
}

/** Reads the output of `--terse --show-types`. */
export function parseCheckpatch(output: string, { file, givenAs, knownAs }: CheckedFile): Finding[] {
  return splitLines(output).flatMap((line): Finding[] => {
    const match = FINDING.exec(line);
    if (match === null) {
      const other = CHATTER.test(line) ? [] : parseOutput(line, { checker: "checkpatch", file, directory: "/" });
      return other.map((finding) => (basename(finding.file) === basename(givenAs) ? { ...finding, file } : finding));
    }
    const [, number, level, type, text] = match;
    const message = text.replaceAll(givenAs, () => knownAs).trimEnd();
    const severity = SEVERITIES[level];
    return [
      {
        file,
        line: Number(number),
        checker: "checkpatch",
        type: type.toUpperCase(),
        severity,
        message,
        continuations: [],
      },
    ];
  });
}
