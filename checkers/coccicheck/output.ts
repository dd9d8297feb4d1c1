import type { Continuation, Edit, Finding, Severity } from "../checker.ts";
import { decodeText } from "../support/text.ts";
import type { Rule } from "./rules.ts";

export const NAME = "coccicheck";

/** Turns a path as spatch prints it into an absolute one. */
type Resolve = (printed: string) => string;

export interface Parsed {
  readonly findings: Finding[];
  /** Lines that are no finding, such as a script's own prints. */
  readonly rest: string[];
}

const REPORT = /^(.+?):(\d{1,9}):(\d{1,9})-\d+: ?(.*)$/s;
const ORG = /^(\* TODO )?\[\[view:(.+?)::face=[\w-]+::linb=(\d{1,9})::colb=(\d{1,9})::cole=\d+\]\[(.*)\]\]$/s;
const HUNK = /^@@ -(\d{1,9})(?:,(\d{1,9}))? \+\d+(?:,(\d{1,9}))? @@/;

/** Reads spatch's standard output, given with one character for each byte, in any mode. */
export function parseOutput(bytes: string, rule: Rule, mode: string, resolve: Resolve): Parsed {
  const findings: Finding[] = [];
  const rest: string[] = [];
  const lines = bytes.split("\n");
  const base = { checker: NAME, type: rule.type, continuations: [] };
  let changedFile: string | undefined;
  for (let index = 0; index < lines.length; index++) {
    const line = decode(lines[index]);
    const report = REPORT.exec(line);
    const link = ORG.exec(line);
    if (line.startsWith("--- ") && lines[index + 1]?.startsWith("+++ ")) {
      changedFile = line.slice(4).split("\t")[0];
      index++;
    } else if (changedFile !== undefined && HUNK.test(line)) {
      const hunk = readHunk(lines, index);
      index += hunk.lines.length - 1;
      if (hunk.edits.length > 0) findings.push(hunkFinding(hunk, rule, mode, changedFile, resolve));
    } else if (link) {
      const location = { file: resolve(link[2]), line: Number(link[3]), column: Number(link[4]) + 1 };
      const text = link[5].replace(` ${link[2]}::${link[3]}`, "");
      const verbatim = `${line.replaceAll(link[2], () => location.file)}\n`;
      const last = findings.at(-1);
      if (!link[1] && last) {
        const continuations = [...last.continuations, { text, location }];
        findings[findings.length - 1] = { ...last, continuations, verbatim: (last.verbatim ?? "") + verbatim };
      } else {
        findings.push({ ...base, ...location, ...splitSeverity(text, rule), verbatim });
      }
    } else if (report) {
      const location = { file: resolve(report[1]), line: Number(report[2]), column: Number(report[3]) + 1 };
      findings.push({ ...base, ...location, ...splitSeverity(report[4], rule) });
    } else if (line.trim() !== "" && !line.startsWith("diff ")) {
      rest.push(line);
    }
  }
  return { findings, rest };
}

/** The files that spatch gave up on, and why. Given many files, it says so and still exits with 0. */
export function parseFailures(stderr: string, printedPaths: readonly string[]): Map<string, string> {
  const failures = new Map<string, string>();
  if (stderr.includes("Impossible: How can diff")) {
    for (const path of printedPaths) failures.set(path, "failed: spatch could not make a diff");
  }
  for (const text of stderr.split(/^EXN: ?/m).slice(1)) {
    const named = printedPaths.filter((path) => `${text}\n`.includes(` in ${path}\n`));
    const reason = /Timeout/.test(text) ? "timed out" : `failed: ${text.split("\n")[0].replace(/ in \S+$/, "")}`;
    for (const path of named.length > 0 ? named : printedPaths) failures.set(path, reason);
  }
  return failures;
}

function decode(bytes: string): string {
  return decodeText(Buffer.from(bytes, "latin1"));
}

function splitSeverity(text: string, rule: Rule): { severity: Severity; message: string } {
  const prefix = /^\s*(ERROR|WARNING|SUGGESTION|INFO)\b[:,]?\s*/.exec(text);
  const message = text.slice(prefix?.[0].length ?? 0).trim() || rule.summary;
  if (prefix?.[1] === "ERROR") return { severity: "error", message };
  return { severity: prefix === null || prefix[1] === "WARNING" ? "warning" : "note", message };
}

interface Hunk {
  /** With the `@@` line. */
  readonly lines: readonly string[];
  readonly edits: readonly Edit[];
}

function readHunk(all: readonly string[], start: number): Hunk {
  const [, first, oldCount = "1", newCount = "1"] = HUNK.exec(all[start]) ?? [];
  let oldLeft = Number(oldCount);
  let newLeft = Number(newCount);
  // An empty range is named by the line before it.
  let line = Number(first) + (oldLeft === 0 ? 1 : 0);
  const edits: { line: number; removed: number; added: string }[] = [];
  let end = start + 1;
  for (; end < all.length && (oldLeft > 0 || newLeft > 0 || all[end].startsWith("\\")); end++) {
    const sign = all[end][0];
    if (sign === "\\") continue;
    if (sign === "-" || sign === "+") {
      let edit = edits.at(-1);
      if (edit === undefined || edit.line + edit.removed !== line) {
        edit = { line, removed: 0, added: "" };
        edits.push(edit);
      }
      if (sign === "-") edit.removed++;
      else edit.added += all[end].slice(1) + (all[end + 1]?.startsWith("\\") ? "" : "\n");
    }
    if (sign !== "-") newLeft--;
    if (sign !== "+") {
      oldLeft--;
      line++;
    }
  }
  return { lines: all.slice(start, end), edits };
}

function hunkFinding(hunk: Hunk, rule: Rule, mode: string, printed: string, resolve: Resolve): Finding {
  const continuations: Continuation[] = hunk.lines
    .filter((line) => /^[-+]/.test(line))
    .map((line) => ({ text: decode(line).trimEnd() }));
  const finding: Finding = {
    checker: NAME,
    type: rule.type,
    file: resolve(printed),
    line: hunk.edits[0].line,
    severity: "warning",
    message: rule.summary,
    continuations,
  };
  if (mode !== "context") return { ...finding, edits: hunk.edits };
  // In context mode a minus only marks a line; nothing is to be removed.
  const verbatim = [`--- ${finding.file}`, `+++ ${rule.type}`, ...hunk.lines.map(decode), ""].join("\n");
  return { ...finding, continuations: [], verbatim };
}
