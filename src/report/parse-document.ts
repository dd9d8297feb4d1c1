import * as v from "valibot";
import { UserError } from "../base/errors.ts";
import { INDEX_STATES } from "../workspace/plan.ts";
import { DOCUMENT_VERSION, type ReportDocument } from "./document.ts";

const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const ordinal = v.pipe(count, v.minValue(1));
const text = v.string();
const location = { file: text, line: count, column: v.exactOptional(count) };

const position = v.object({ line: ordinal, character: ordinal });

const patchName = v.object({ patch: ordinal, subject: text, commit: v.exactOptional(text) });

const patch = v.object({
  number: ordinal,
  subject: text,
  commit: v.exactOptional(text),
  author: v.exactOptional(text),
  envelope: v.exactOptional(v.object({ subject: text, messageId: v.exactOptional(text), cc: v.exactOptional(text) })),
  counts: v.record(text, v.object({ new: count, fixed: count, failed: count })),
  notes: v.array(text),
  text,
  messageLength: count,
});

const finding = v.object({
  patch: v.exactOptional(ordinal),
  subject: v.exactOptional(text),
  commit: v.exactOptional(text),
  mendedBy: v.exactOptional(patchName),
  ...location,
  checker: text,
  type: text,
  severity: v.picklist(["error", "warning", "note"]),
  message: text,
  continuations: v.array(
    v.object({
      text,
      location: v.exactOptional(v.object(location)),
      isStep: v.exactOptional(v.boolean()),
      code: v.exactOptional(text),
    }),
  ),
  character: v.exactOptional(ordinal),
  function: v.exactOptional(text),
  identity: text,
  builds: v.exactOptional(v.array(text)),
  causes: v.exactOptional(v.array(text)),
  excerpt: v.exactOptional(v.object({ firstLine: ordinal, lines: v.array(text) })),
  fix: v.exactOptional(
    v.object({ title: text, isSafe: v.boolean(), edits: v.array(v.object({ start: position, end: position, text })) }),
  ),
  edits: v.exactOptional(v.array(v.object({ line: ordinal, removed: count, added: text }))),
});

const shortfall = { checker: text, file: text, reason: text };
const optionalText = v.exactOptional(text);
const heading = v.object({ format: v.literal("runchecks-report"), version: v.number() });

const document = v.object({
  format: v.literal("runchecks-report"),
  version: v.literal(DOCUMENT_VERSION),
  toolVersion: text,
  shard: v.exactOptional(v.object({ index: ordinal, count: ordinal })),
  totals: v.object({ filesChecked: count, filesSkipped: count, filesFailed: count, findingsSuppressed: count }),
  patches: v.exactOptional(v.array(patch)),
  findings: v.array(finding),
  failures: v.array(v.object({ ...shortfall, isUnproven: v.exactOptional(v.boolean()) })),
  // The first release wrote none of the keys from here to `sources`.
  run: optionalText,
  index: v.exactOptional(v.object({ state: v.picklist(INDEX_STATES), files: count, unread: count })),
  partlyChecked: v.optional(v.array(v.object(shortfall)), []),
  skipped: v.optional(
    v.array(v.object({ checker: optionalText, cause: text, reason: text, files: v.array(text) })),
    [],
  ),
  sources: v.optional(v.record(text, text), {}),
  checked: v.record(text, v.array(text)),
  types: v.array(
    v.object({
      checker: text,
      name: text,
      summary: optionalText,
      explanation: optionalText,
      bad: optionalText,
      good: optionalText,
    }),
  ),
});

/** Reads a `json` report. `name` is for error messages. */
export function parseDocument(json: string, name: string): ReportDocument {
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (error) {
    throw new UserError(`${name}: not a complete JSON file: ${(error as Error).message}`);
  }
  if (!v.is(heading, data)) throw new UserError(`${name}: not a report written by --format json`);
  if (data.version !== DOCUMENT_VERSION) {
    throw new UserError(`${name}: has format version ${data.version}, but this runchecks reads ${DOCUMENT_VERSION}`);
  }
  const result = v.safeParse(document, data, { abortEarly: true });
  if (result.success) return result.output;
  throw new UserError(`${name}: ${v.getDotPath(result.issues[0])}: ${result.issues[0].message}`);
}
