import { basename } from "node:path";
import type { Edit, Finding, Severity } from "../checker.ts";
import { parseOutput } from "../generic/output.ts";
import { splitLines } from "../support/text.ts";
import type { ToolResult } from "../support/tool.ts";

const SEVERITIES: Readonly<Record<string, Severity>> = { ERROR: "error", WARNING: "warning", CHECK: "note" };
const FINDING = /^[^:]*:(\d{1,9}): (ERROR|WARNING|CHECK):(\w+): ?(.*)$/s;
const EDIT = / runchecks-edit: (\d{1,9}) (\d{1,9}) ([\da-f]*)$/;
const TOLD = /^runchecks-(\w+): (.*)$/;
const END_OF_SECTION = /\nrunchecks-end: (\d+)\n/;
const CHATTER = /^total: \d+ errors|^#\d+: |^\+|^\s|^$|^runchecks-\w+: /;

/** What Runchecks.pm says of one file's run. All is empty for a script that it does not take for checkpatch. */
export interface Told {
  /** Files that the result depends on, whether they exist or not. */
  readonly files: readonly string[];
  /** Folders that were searched through. */
  readonly folders: readonly string[];
  /** How many lines checkpatch went through. */
  readonly lines: number | undefined;
  /** Whether findings come with their edits. */
  readonly givesEdits: boolean;
  /** The rest of standard error. */
  readonly remarks: readonly string[];
}

export function parseTold({ stdout, stderr }: ToolResult): Told {
  // A wrapper may have joined the two streams.
  const said = splitLines(`${stdout}\n${stderr}`).map((line) => TOLD.exec(line));
  const about = (subject: string): string[] => said.flatMap((match) => (match?.[1] === subject ? [match[2]] : []));
  return {
    files: about("file"),
    folders: about("folder"),
    lines: about("lines").map(Number).at(-1),
    givesEdits: about("edits").length > 0,
    remarks: splitLines(stderr).filter((line) => line !== "" && !TOLD.test(line)),
  };
}

/**
 * Parts a run on `count` files into one result for each; undefined for those that it did not get to. Both streams
 * have a section for the script's start and one for each file but the last, whose output is the rest.
 */
export function splitBatch(result: ToolResult, count: number): (ToolResult | undefined)[] {
  if (count === 1) return [result];
  const [stdout, stderr] = [result.stdout, result.stderr].map((text) => text.split(END_OF_SECTION));
  return Array.from({ length: count }, (_, index) => {
    const at = 2 * (index + 1);
    const isLast = index === count - 1;
    if (Math.min(stdout.length, stderr.length) <= (isLast ? at : at + 1)) return undefined;
    const streams = { stdout: stdout[0] + stdout[at], stderr: stderr[0] + stderr[at] };
    return isLast ? { ...result, ...streams } : { ...streams, status: Number(stdout[at + 1]), failure: undefined };
  });
}

function editIn(text: string): Edit | undefined {
  const match = EDIT.exec(text);
  if (match === null) return undefined;
  return { line: Number(match[1]), removed: Number(match[2]), added: Buffer.from(match[3], "hex").toString("latin1") };
}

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
    const edit = editIn(text);
    const message = text
      .replace(EDIT, "")
      .replaceAll(givenAs, () => knownAs)
      .trimEnd();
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
        ...(edit && { edits: [edit] }),
      },
    ];
  });
}
