/** Applies mailed diffs to a scratch index. No file is written, and git refuses paths that lead out of the tree. */
import { errorMessage, UserError } from "../base/errors.ts";
import { type DiffLine, diffLines } from "./diff.ts";
import type { Mail } from "./mail.ts";
import { type Patch, splitSubject } from "./patch.ts";
import type { ScratchRepository } from "./scratch-repository.ts";

const APPLY = ["apply", "--cached", "--whitespace=nowarn"];
const MOST_LINES_SHOWN = 60;

/** The index of a line in the hunk that git complains of, or else in the first of the file that it names. */
function faultyLine(lines: readonly DiffLine[], complaint: string): number {
  const corrupt = /(?:corrupt|garbage|without header|binary patch).* line (\d+)/.exec(complaint)?.[1];
  if (corrupt !== undefined) return Math.min(Number(corrupt), lines.length) - 1;
  const [, failed, oldLine] = /patch failed: (.*):(\d+)$/m.exec(complaint) ?? [];
  const isAtLine = ({ text }: DiffLine): boolean => oldLine === undefined || /^@@ -(\d+)/.exec(text)?.[1] === oldLine;
  const isNamed = ({ file }: DiffLine): boolean => (failed === undefined ? complaint.includes(file) : failed === file);
  const tests = [(line: DiffLine) => isAtLine(line) && isNamed(line), isAtLine];
  return tests.map((test) => lines.findIndex((line) => line.kind === "hunk" && test(line))).find((at) => at >= 0) ?? -1;
}

function faultyHunk(diff: string, complaint: string): string[] {
  const lines = diffLines(Buffer.from(diff, "latin1").toString());
  const at = faultyLine(lines, complaint);
  const start = lines.findLastIndex(({ kind }, index) => index <= at && kind === "hunk");
  if (start < 0) return [];
  const end = lines.findIndex(({ kind }, index) => index > at && !["context", "added", "removed"].includes(kind));
  const hunk = lines.slice(start, end < 0 ? undefined : end).map(({ text }) => text);
  const more = hunk.length > MOST_LINES_SHOWN ? ["..."] : [];
  return [`in ${lines[start].file}:`, ...hunk.slice(0, MOST_LINES_SHOWN), ...more];
}

async function apply({ subject, diff = "" }: Mail, onto: string, repository: ScratchRepository): Promise<void> {
  const complaintOf = (...options: string[]): Promise<string | undefined> =>
    repository.text([...APPLY, ...options], Buffer.from(diff, "latin1")).then(() => undefined, errorMessage);
  // A diff that was made with --no-prefix, or by diff itself at the top of the tree, has no folder to take off.
  const lacksPrefixes = /^diff --git (\S+) \1$/m.test(diff);
  const complaint = await complaintOf(...(lacksPrefixes ? ["-p0"] : []));
  if (complaint === undefined) return;
  if (!/^(\+\+\+ b|--- a)\//m.test(diff) && (await complaintOf("-p0")) === undefined) return;
  const isThere = (await complaintOf("--reverse", "--check")) === undefined;
  const reasons = complaint
    .replace(/^git apply: /, "")
    .replace(/^error: /gm, "")
    .split("\n");
  const advice = isThere ? "; it seems to be there already, so name an earlier --base" : "";
  const details = [...reasons, ...faultyHunk(diff, complaint)].map((line) => `\n    ${line}`);
  throw new UserError(`'${subject}' does not apply to ${onto}${advice}${details.join("")}`);
}

/** `name` is what the user knows the commit `base` by. */
export async function applyMails(
  mails: readonly Mail[],
  base: { readonly commit: string; readonly name: string },
  repository: ScratchRepository,
): Promise<Patch[]> {
  await repository.text(["read-tree", "--no-sparse-checkout", base.commit]);
  const patches: Patch[] = [];
  for (const mail of mails) {
    const { subject, message, envelope } = mail;
    await apply(mail, patches.length === 0 ? base.name : `${base.name} with the patches before it`, repository);
    const [before, after] = [patches.at(-1)?.after ?? base.commit, await repository.text(["write-tree"])];
    patches.push({ subject: splitSubject(subject).rest, message, envelope, before, after });
  }
  return patches;
}
