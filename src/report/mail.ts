/** Replies to a series, as a mailbox of drafts. */
import { groupBy } from "../base/collections.ts";
import { printable } from "../base/printable.ts";
import { tagOf } from "../findings/step.ts";
import { linesOf } from "../series/patch-text.ts";
import {
  continuationLines,
  headline,
  mendingLine,
  placeOf,
  type ReportDocument,
  type ReportedFinding,
  type ReportedPatch,
  sourceLineOf,
} from "./document.ts";
import { placerIn } from "./in-diff.ts";

/** git's own date, by which programs tell such a mailbox from one that was delivered. */
const SEPARATOR = "From runchecks Mon Sep 17 00:00:00 2001";
const CHARACTERS_PER_WORD = 11;

/** As RFC 2047 has it, in words that stay below its limit whatever the characters. */
function encoded(text: string): string {
  if (/^[ -~]*$/.test(text) && !text.includes("=?")) return text;
  const words = text.match(new RegExp(`.{1,${CHARACTERS_PER_WORD}}`, "gsu")) ?? [];
  return words.map((word) => `=?UTF-8?B?${Buffer.from(word).toString("base64")}?=`).join("\n ");
}

function addressOf(author: string): string {
  const [, name = "", address = ""] = /^(.*?) ?(<[^<>]*>)$/.exec(printable(author)) ?? [];
  const isPlain = encoded(name) === name;
  const quoted = /[^\w '-]/.test(name) ? `"${name.replace(/["\\]/g, "\\$&")}"` : name;
  return `${isPlain ? quoted : encoded(name)} ${address}`.trim();
}

function headersOf({ number, subject, author, envelope }: ReportedPatch, total: number): string[] {
  const original = envelope?.subject ?? `[PATCH${total > 1 ? ` ${number}/${total}` : ""}] ${subject}`;
  const id = envelope?.messageId && printable(envelope.messageId);
  return [
    SEPARATOR,
    ...(author ? [`To: ${addressOf(author)}`] : []),
    ...(envelope?.cc ? [`Cc: ${printable(envelope.cc).replaceAll(">, ", ">,\n ")}`] : []),
    `Subject: Re: ${encoded(printable(original))}`,
    ...(id ? [`In-Reply-To: ${id}`, `References: ${id}`] : []),
    "MIME-Version: 1.0",
    "Content-Type: text/plain; charset=UTF-8",
    "Content-Transfer-Encoding: 8bit",
  ];
}

/** Lines after the first are indented, so that none can pass for the start of another mail. */
function remarkOn(finding: ReportedFinding, withSource = false): string[] {
  const source = withSource ? sourceLineOf(finding) : undefined;
  const rest = [...continuationLines(finding), ...(source ? [`| ${source}`] : []), ...mendingLine(finding)];
  const first = `${placeOf(finding)}: ${tagOf(finding)}: ${finding.severity}: ${headline(finding)}`;
  return [first.replace(/^From /, " $&"), ...rest.map((line) => `    ${line.trim()}`)];
}

function replyTo(patch: ReportedPatch, findings: readonly ReportedFinding[], total: number): string {
  const lines = linesOf(patch);
  const byLine = groupBy(findings, placerIn(lines));
  const quoted = lines.flatMap(({ text, file }, index) => {
    const remarks = (byLine.get(index) ?? []).flatMap((finding) => remarkOn(finding));
    const isOwnHeader = index < Math.min(3, patch.messageLength);
    if (remarks.length > 0) return [`> ${text}`, "", ...remarks, ""];
    return file === "" || isOwnHeader ? [] : text === "" ? ">" : `> ${text}`;
  });
  const elsewhere = (byLine.get(undefined) ?? []).flatMap((finding) => ["", ...remarkOn(finding, true)]);
  const notes = patch.notes.flatMap((note) => note.split("\n")).map((line) => `    ${line}`);
  const body = [
    ...(patch.author ? [`${patch.author.replace(/ ?<[^<>]*>$/, "").replace(/^From /, " $&")} wrote:`] : []),
    ...quoted,
    ...(elsewhere.length > 0 ? ["", "The patch also brings these, outside its diff:", ...elsewhere] : []),
    ...(notes.length > 0 ? ["", "The checks were not complete:", "", ...notes] : []),
  ];
  const text = body.map((line) => printable(line.replace(/\r$/, ""))).join("\n");
  return `${headersOf(patch, total).join("\n")}\n\n${text.replace(/\n{3,}/g, "\n\n").trimEnd()}\n\n`;
}

/** One reply for each patch of which there is something to say. */
export function renderMail({ patches = [], findings }: ReportDocument): string {
  const byPatch = groupBy(findings, ({ patch }) => patch);
  const answered = patches.filter(({ number, notes }) => byPatch.has(number) || notes.length > 0);
  return answered.map((patch) => replyTo(patch, byPatch.get(patch.number) ?? [], patches.length)).join("");
}
