import { UserError } from "../../base/errors.ts";
import type { Identity } from "../../findings/identity.ts";

export const BASELINE_NAME = "runchecks.baseline";
/** Format 2 adds causes. A baseline that has none is written as format 1, which older versions read. */
const VERSIONS = ["1", "2"];
const VERSION_LINE = /^runchecks-baseline\s+(\S+)\s*(?:#.*)?$/i;
const HEADING = `# Known findings, which do not fail the gate. Update with \`runchecks baseline\`.
# file | CHECKER:TYPE | function | message | source line
`;
/** Stands between a message and its cause. Format 1 has no such escape, so the lines of both can be mixed in a merge. */
const CAUSE_MARK = " \\for ";

/** One accepted finding. Two that look the same are two entries. */
export interface BaselineEntry extends Identity {
  /** From the baseline's folder, with forward slashes. */
  readonly file: string;
}

export interface StoredEntry extends BaselineEntry {
  /** Its line in the baseline. */
  readonly line: number;
}

/** Sorted and without totals, so that changes to different files merge without a conflict. */
export function formatBaseline(entries: readonly BaselineEntry[]): string {
  const lines = entries.map((entry) => `${formatEntry(entry)}\n`);
  const version = VERSIONS[Number(entries.some(({ cause }) => cause !== undefined))];
  return `${HEADING}runchecks-baseline ${version}\n${lines.sort().join("")}`;
}

export function formatEntry({ file, tag, scope, message, code, cause }: BaselineEntry): string {
  const said = [message, ...(cause === undefined ? [] : [cause])].map(escapeField).join(CAUSE_MARK);
  return [...[file, tag, scope].map(escapeField), said, code].join(" | ").trimEnd();
}

/** `name` is for error messages. */
export function parseBaseline(text: string, name: string): StoredEntry[] {
  const entries: StoredEntry[] = [];
  let hasVersion = false;
  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const content = raw.trim();
    if (content === "" || content.startsWith("#")) continue;
    const fault = (problem: string): UserError => new UserError(`${name}:${index + 1}: ${problem}`);
    if (/^(?:<{7}|={7}|>{7}|\|{7})(?: |$)/.test(content)) {
      throw fault("unresolved merge conflict; keep both sides, then run `runchecks baseline --prune`");
    }
    const version = VERSION_LINE.exec(content)?.[1];
    if (version !== undefined && !VERSIONS.includes(version)) {
      throw fault(
        `this baseline has format version ${version}, but this runchecks reads versions ${VERSIONS.join(" and ")}`,
      );
    }
    if (version === undefined && !hasVersion) throw fault('expected "runchecks-baseline 1"');
    hasVersion = true;
    if (version !== undefined) continue;
    const entry = parseEntry(content, index + 1);
    if (entry === undefined) throw fault('expected "file | CHECKER:TYPE | function | message | source line"');
    entries.push(entry);
  }
  return entries;
}

function parseEntry(content: string, line: number): StoredEntry | undefined {
  const fields: string[] = [];
  let start = 0;
  for (let index = 0; index < content.length && fields.length < 4; index++) {
    if (content[index] === "\\") index++;
    else if (content[index] === "|") {
      fields.push(content.slice(start, index));
      start = index + 1;
    }
  }
  if (fields.length < 4) return undefined;
  const [file, tag, scope, message, cause] = [...fields.slice(0, 3), ...fields[3].split(CAUSE_MARK, 2)].map((field) =>
    unescapeField(field.trim()),
  );
  if (file === "" || !/^.+:[^:]+$/.test(tag)) return undefined;
  return {
    file,
    tag: tag.toUpperCase(),
    scope,
    message,
    code: content.slice(start).trim(),
    ...(cause && { cause }),
    line,
  };
}

/** The source line comes last and needs no escapes. Elsewhere they guard `|` and whatever reading would trim. */
function escapeField(text: string): string {
  return text
    .replace(/[\\|]/g, "\\$&")
    .replace(/\p{Cc}|^[\s#<=>]|\s$/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function unescapeField(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\(?:u([\da-f]{4})|(.))/gis, (_, code: string | undefined, plain: string) =>
    code === undefined ? plain : String.fromCharCode(Number.parseInt(code, 16)),
  );
}
