import { expect, test } from "vitest";
import { fuzz } from "../src/testing/fuzz.ts";
import { findingOf, parseKernelDoc } from "./checkdoc/output.ts";
import type { Finding } from "./checker.ts";
import { parseCheckpatch } from "./checkpatch/output.ts";
import { parseOutput } from "./generic/output.ts";

const file = "/tree/a.c";

test.each<[string, string, (output: string) => Finding[]]>([
  [
    "a config's checker",
    "a.c:1:2: warning: one\na.c:1:2:    expected int\nb.h:3: note: here\nplain\n",
    (output) => parseOutput(output, { checker: "lint", file, directory: "/tree" }),
  ],
  [
    "checkpatch",
    "a.c:2: ERROR:SPACING: space required\na.c:0: WARNING:OBSOLETE: a.c is old runchecks-edit: 2 1 610a\ntotal: 1 errors\n",
    (output) => parseCheckpatch(output, { file, givenAs: "a.c", knownAs: "a.c" }),
  ],
  [
    "kernel-doc",
    "a.c:5: warning: bad line: x\n * text\nWarning: a.c:4 error: Cannot parse enum!\n2 warnings\n",
    (output) => parseKernelDoc(output).messages.map((message) => findingOf(message, file, 1)),
  ],
])("damaged output of %s gives well-formed findings", (_name, sample, parse) => {
  fuzz([sample], (output) => {
    for (const finding of parse(output)) {
      expect(finding.file).toMatch(/^\//);
      expect(Number.isSafeInteger(finding.line)).toBe(true);
      expect(["error", "warning", "note"]).toContain(finding.severity);
      expect(finding.message).not.toMatch(/[\r\n]/);
    }
  });
});
