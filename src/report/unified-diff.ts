import type { Edit } from "../../checkers/checker.ts";
import { detectEncoding, linesWithEnds } from "../../checkers/support/text.ts";
import type { Io } from "../base/io.ts";
import { say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";

const CONTEXT = 3;

/** The changes that one rule proposes for one file. They stand or fall together. */
export interface Proposal {
  readonly tag: string;
  readonly edits: readonly Edit[];
}

export interface FilePatch {
  /** One character for each byte. */
  readonly diff: string;
  /** The proposals that were left out, because they change lines that an earlier one changes. */
  readonly conflicting: readonly string[];
}

/** The edits of all proposals that can be made together, in the file's order. */
function reconcile(proposals: readonly Proposal[]): { accepted: Edit[]; conflicting: string[] } {
  const accepted: Edit[] = [];
  const conflicting: string[] = [];
  for (const { tag, edits } of proposals) {
    const fresh = edits.filter((edit) => !accepted.some((other) => isSame(edit, other)));
    if (fresh.some((edit) => accepted.some((other) => overlap(edit, other)))) conflicting.push(tag);
    else accepted.push(...fresh);
  }
  return { accepted: accepted.sort((left, right) => left.line - right.line), conflicting };
}

/** The lines that differ between two versions of a file. */
export async function editsBetween(before: Buffer, after: Buffer): Promise<Edit[]> {
  const { diffArrays } = await import("diff");
  const [old, changed] = [before, after].map((bytes) => linesWithEnds(bytes.toString("latin1")));
  const edits: Edit[] = [];
  let line = 1;
  for (const { added, removed, value } of diffArrays(old, changed)) {
    const last = edits.at(-1);
    const goesOn = last !== undefined && last.line + last.removed === line;
    if (added || removed) {
      const edit = (goesOn && edits.pop()) || { line, removed: 0, added: "" };
      edits.push(
        added ? { ...edit, added: edit.added + value.join("") } : { ...edit, removed: edit.removed + value.length },
      );
    }
    if (!added) line += value.length;
  }
  return edits;
}

/** Prints a file's part of a diff. `path` is its name there. */
export function printPatch(
  { file, path, bytes }: { readonly file: string; readonly path: string; readonly bytes: Buffer },
  proposals: readonly Proposal[],
  io: Io,
): void {
  const name = displayPath(file, io.cwd);
  if (detectEncoding(bytes).startsWith("utf-16")) {
    say(io, `warning: ${name} is left out of the diff, because it is in UTF-16`);
    return;
  }
  const { diff, conflicting } = patchOf(path, bytes.toString("latin1"), proposals);
  io.stdout.write(Buffer.from(diff, "latin1"));
  for (const tag of conflicting) {
    say(io, `warning: ${tag} changes lines of ${name} that another rule changes; apply this diff and run again`);
  }
}

/** One diff with all the proposals for a file, since `git apply` refuses a second diff of the same old text. */
export function patchOf(path: string, bytes: string, proposals: readonly Proposal[]): FilePatch {
  const { accepted, conflicting } = reconcile(proposals);
  const lines = linesWithEnds(bytes);
  let shift = 0;
  const hunks = neighbours(accepted).map((edits) => {
    const last = edits[edits.length - 1];
    const start = Math.max(edits[0].line - 1 - CONTEXT, 0);
    const end = Math.min(last.line - 1 + last.removed + CONTEXT, lines.length);
    let body = "";
    let next = start;
    let count = end - start;
    for (const edit of edits) {
      const added = linesWithEnds(edit.added);
      body += marked(" ", lines.slice(next, edit.line - 1));
      next = edit.line - 1 + edit.removed;
      body += marked("-", lines.slice(edit.line - 1, next)) + marked("+", added);
      count += added.length - edit.removed;
    }
    const head = `@@ -${range(start, end - start)} +${range(start + shift, count)} @@\n`;
    shift += count - (end - start);
    return head + body + marked(" ", lines.slice(next, end));
  });
  const [before, after] = [quoted(`a/${path}`), quoted(`b/${path}`)];
  return { diff: `diff --git ${before} ${after}\n--- ${before}\n+++ ${after}\n${hunks.join("")}`, conflicting };
}

function isSame(left: Edit, right: Edit): boolean {
  return left.line === right.line && left.removed === right.removed && left.added === right.added;
}

function overlap(left: Edit, right: Edit): boolean {
  return left.line === right.line || (left.line < right.line + right.removed && right.line < left.line + left.removed);
}

/** Groups the edits whose context would touch. */
function neighbours(sorted: readonly Edit[]): Edit[][] {
  const groups: Edit[][] = [];
  for (const [index, edit] of sorted.entries()) {
    const previous = sorted[index - 1];
    if (index === 0 || edit.line - previous.line - previous.removed > 2 * CONTEXT) groups.push([]);
    groups[groups.length - 1].push(edit);
  }
  return groups;
}

function marked(sign: string, lines: readonly string[]): string {
  return lines.map((line) => sign + line + (line.endsWith("\n") ? "" : "\n\\ No newline at end of file\n")).join("");
}

function range(start: number, count: number): string {
  return `${count === 0 ? start : start + 1},${count}`;
}

/** As git quotes a name: in double quotes, with octal escapes. */
function quoted(path: string): string {
  const bytes = Buffer.from(path).toString("latin1");
  if (!/[^!#-[\]-~]/.test(bytes)) return bytes;
  return `"${bytes.replace(/[^ !#-[\]-~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`)}"`;
}
