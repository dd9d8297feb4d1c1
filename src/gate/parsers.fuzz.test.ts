import fc from "fast-check";
import { expect, test } from "vitest";
import { UserError } from "../base/errors.ts";
import { identityOf, keyOf } from "../findings/identity.ts";
import { FORMATS } from "../report/formats.ts";
import { renderJson } from "../report/json.ts";
import { parseDocument } from "../report/parse-document.ts";
import { FUZZ_SETTINGS, fuzz } from "../testing/fuzz.ts";
import { MIXED } from "../testing/sample-report.ts";
import { Source } from "../workspace/sources.ts";
import { formatBaseline, parseBaseline } from "./baseline/format.ts";
import { inlineIgnoresOf } from "./ignore-comments.ts";

/** Undefined where the input is refused in words. Any other error fails the test. */
function accepted<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch (error) {
    expect(error).toBeInstanceOf(UserError);
    return undefined;
  }
}

test("a baseline is refused by its line, or keeps its entries when written again", () => {
  const sample = "# c\nrunchecks-baseline 1\na\\|b.c | SPARSE:DECL | f | it's \\u0023 | x | y;\nb.c | A:B | | m |\n";
  fuzz([sample], (text) => {
    const entries = accepted(() => parseBaseline(text, "name")) ?? [];
    const keys = (list: typeof entries) => list.map((entry) => `${entry.file} ${keyOf(entry)}`).sort();
    expect(keys(parseBaseline(formatBaseline(entries), "name"))).toEqual(keys(entries));
  });
});

test("any finding is still known after a way through a baseline", () => {
  const text = fc.string({ unit: fc.oneof(fc.constantFrom(..." \t\r\n|\\#<é\u2028"), fc.string({ maxLength: 2 })) });
  const property = fc.property(text, text, text, (name, message, code) => {
    const finding = { checker: "x", type: "Y", severity: "note", line: 1, continuations: [] } as const;
    const entry = { file: `${name}c`, ...identityOf({ ...finding, file: name, message }, new Source(code)) };
    const [again] = parseBaseline(formatBaseline([entry]), "name");
    expect([again.file, keyOf(again)]).toEqual([entry.file, keyOf(entry)]);
  });
  fc.assert(property, FUZZ_SETTINGS);
});

test("comments are placed on lines that the text has", () => {
  const sample =
    '#if A\n#define B(x) \\\n x\n#endif\n/* runchecks-ignore A:B: c */\nint f(char c[])\n{\n\tg("\\"}", \'{\'); // x\n}\n';
  fuzz([sample], (text) => {
    const lines = text.split("\n");
    for (const { line } of inlineIgnoresOf(new Source(text).outline).ignores) {
      expect(lines[line - 1]).toContain("runchecks-ignore");
    }
  });
});

test("a json report is refused, or can be written in every format", async () => {
  // Only the report of a review has replies.
  const { mail: _, ...ofAnyRun } = FORMATS;
  const formats = Object.values(ofAnyRun).filter((format) => format.kind === "document");
  const renderers = await Promise.all(formats.map((format) => format.load()));
  fuzz([renderJson(MIXED)], (text) => {
    const document = accepted(() => parseDocument(text, "name"));
    for (const render of renderers) if (document) expect(render(document)).not.toBe("");
  });
});
