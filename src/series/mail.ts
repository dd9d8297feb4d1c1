/** From the bytes of a mailbox, a mail or a plain diff to its parts. git does the splitting and the decoding. */
import { mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { errorMessage, UserError } from "../base/errors.ts";
import type { Envelope, Message } from "./patch.ts";
import type { ScratchRepository } from "./scratch-repository.ts";

export interface Mail {
  /** Where it came from, for messages. */
  readonly origin: string;
  /** As it was sent; for a plain diff, the name of its file. */
  readonly subject: string;
  readonly message: Message | undefined;
  readonly envelope: Envelope | undefined;
  /** One character for each byte. Undefined for a cover letter or a reply. */
  readonly diff: string | undefined;
  readonly baseCommit: string | undefined;
}

const DIFF_START = /^(?:diff --git |--- .*\n\+\+\+ .*\n@@ )/m;
const STARTS_AS_MAIL = /^(?:From |[\w-]+:)/;

/**
 * Transport may end every line with CRLF, and may do so inside base64 too. In a patch to a file that has such line
 * ends only the file's own lines have them, and those must stay.
 */
function withoutTransportReturns(text: string, lineOfOurs: RegExp): string {
  return lineOfOurs.exec(text)?.[0].endsWith("\r") ? text.replaceAll("\r\n", "\n") : text;
}

function headersOf(mail: string): (name: string) => string | undefined {
  const unfolded = mail.slice(0, mail.search(/\n\n|$/)).replace(/\n[ \t]+/g, " ");
  return (name) => new RegExp(`^${name}:[ \\t]*(.*)`, "im").exec(unfolded)?.[1];
}

function baseCommitIn(text: string): string | undefined {
  return [...text.matchAll(/^base-commit: ([\da-f]{7,64})\s*$/gm)].at(-1)?.[1];
}

async function decodeMail(bytes: Buffer, origin: string, repository: ScratchRepository): Promise<Mail> {
  const [messageFile, patchFile] = ["message", "patch"].map((name) => join(repository.folder, name));
  const info = headersOf(
    await repository.text(["mailinfo", "-k", "--encoding=UTF-8", "--scissors", messageFile, patchFile], bytes),
  );
  const patch = withoutTransportReturns(readFileSync(patchFile, "latin1"), /^(?:diff --git|@@) [^\n]*/m);
  const body = readFileSync(messageFile, "utf8").replaceAll("\r\n", "\n").trimEnd();
  const header = headersOf(bytes.toString());
  const subject = info("Subject") ?? "";
  const messageId = /<[^\s<>]+>/.exec(header("Message-ID") ?? "")?.[0];
  const cc = ["To", "Cc"].flatMap((name) => header(name) || []).join(", ");
  return {
    origin,
    subject,
    message: { author: `${info("Author")?.replace(/^"(.*)"$/, "$1") ?? ""} <${info("Email") ?? ""}>`, body },
    envelope: { subject, ...(messageId && { messageId }), ...(cc && { cc }) },
    diff: DIFF_START.test(patch) ? patch : undefined,
    baseCommit: baseCommitIn(`${body}\n${patch}`),
  };
}

/** All that one file holds, in its order. */
export async function readMails(bytes: Uint8Array, origin: string, repository: ScratchRepository): Promise<Mail[]> {
  const text = withoutTransportReturns(
    Buffer.from(bytes)
      .toString("latin1")
      .replace(/^(\xef\xbb\xbf)?\s*/, ""),
    /^[^\n]*/,
  );
  if (!STARTS_AS_MAIL.test(text) || headersOf(text)("Subject") === undefined) {
    const plain = { origin, subject: basename(origin), message: undefined, envelope: undefined };
    return DIFF_START.test(text) ? [{ ...plain, diff: text, baseCommit: baseCommitIn(text) }] : [];
  }
  const folder = mkdtempSync(join(repository.folder, "mails-"));
  const dialect = text.startsWith("From mboxrd@z ") ? ["--mboxrd"] : [];
  try {
    await repository.text(
      ["mailsplit", "-b", "-d8", "--keep-cr", ...dialect, `-o${folder}`],
      Buffer.from(text, "latin1"),
    );
    const mails: Mail[] = [];
    for (const name of readdirSync(folder).sort()) {
      // A mailbox's own separators may lack the CRs that its mails have.
      const mail = withoutTransportReturns(readFileSync(join(folder, name), "latin1"), /^Subject:[^\n]*/im);
      mails.push(await decodeMail(Buffer.from(mail, "latin1"), origin, repository));
    }
    return mails;
  } catch (error) {
    throw new UserError(`cannot read the mail in ${origin}: ${errorMessage(error)}`);
  }
}
