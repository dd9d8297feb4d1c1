import type { ReportDocument, ReportedFinding } from "../report/document.ts";

/** Text that means something to HTML, XML, JSON, a URL, a terminal or a GitHub runner. */
export const HOSTILE = `</script><img src=x onerror="document.title='run'"> & ]]> %0A,:\x1b[31m ##[error] é`;

export function sampleFinding(changes: Partial<ReportedFinding> = {}): ReportedFinding {
  return {
    file: "net/a.c",
    line: 3,
    column: 16,
    character: 9,
    checker: "sparse",
    type: "NO_DEREF",
    severity: "warning",
    message: "dereference of noderef expression",
    continuations: [],
    function: "get",
    identity: "0123",
    excerpt: { firstLine: 2, lines: ["{", "\treturn user->id;", "}"] },
    ...changes,
  };
}

export function sampleDocument(findings: ReportedFinding[], changes: Partial<ReportDocument> = {}): ReportDocument {
  return {
    format: "runchecks-report",
    version: 1,
    toolVersion: "1.2.3",
    totals: { filesChecked: 2, filesSkipped: 0, filesFailed: 0, findingsSuppressed: 4 },
    findings,
    failures: [],
    partlyChecked: [],
    skipped: [],
    sources: {},
    checked: { sparse: ["net/a.c", "net/clean.c"] },
    types: [{ checker: "sparse", name: "NO_DEREF", summary: "Short.", explanation: "Long.", bad: "*p;", good: "p;" }],
    ...changes,
  };
}

/** A plain finding, its twin on another line, one made of hostile text, one without a line, and a failure. */
export const MIXED = sampleDocument(
  [
    sampleFinding(),
    sampleFinding({ line: 30, excerpt: undefined }),
    sampleFinding({
      file: `odd/${HOSTILE}.c`,
      checker: "checkpatch",
      type: "SPACING",
      severity: "error",
      message: HOSTILE,
      continuations: [{ text: "declared here", location: { file: "/usr/include/a b.h", line: 7 } }],
      excerpt: { firstLine: 3, lines: [HOSTILE] },
    }),
    sampleFinding({ line: 0, column: undefined, character: undefined, type: "OTHER", severity: "note" }),
  ],
  { failures: [{ checker: "coccicheck", file: "net/b.c", reason: "rule MINMAX timed out" }] },
);
