/** A patch as one text, the same whether it came as a commit or as a mail. */
import { distinct } from "../base/collections.ts";
import { type DiffLine, diffLines } from "./diff.ts";
import type { Patch } from "./patch.ts";
import type { ScratchRepository } from "./scratch-repository.ts";

/** Stands for the patch's text where a finding in its message needs a file. It lies at the top of the repository. */
export const MESSAGE_NAME = "COMMIT_MESSAGE";

export interface PatchText {
  /** As `git format-patch` would write it, less the commit's name and date, which change while the patch does not. */
  readonly text: string;
  /** How many of its lines are headers and message. */
  readonly messageLength: number;
}

interface ExactPatchText extends PatchText {
  readonly bytes: Buffer;
  /** What the repository knows of the commits that the message names. */
  readonly citations: string;
}

export async function textOf(patch: Patch, repository: ScratchRepository): Promise<ExactPatchText> {
  const { subject, message, before, after } = patch;
  const body = message?.body ? `${message.body}\n` : "";
  const head = message === undefined ? "" : `From: ${message.author}\nSubject: [PATCH] ${subject}\n\n${body}`;
  const options = ["-r", "-p", "--find-renames", "--abbrev=12", ...(message ? ["--stat=120"] : [])];
  const diff = await repository.bytes(["diff-tree", ...options, before, after]);
  const whole = Buffer.concat([Buffer.from(message ? `${head}---\n` : ""), diff]);
  // What checkpatch says at the end is placed on the last line, which must not be one of the diff's.
  const bytes = Buffer.concat([whole, Buffer.from("-- \n\n")]);
  const names = distinct(body.match(/\b[\da-f]{5,40}\b/gi) ?? []).map((name) => `${name}\n`);
  const citations = names.length > 0 ? await repository.text(["cat-file", "--batch-check"], names.join("")) : "";
  return { bytes, citations, text: whole.toString(), messageLength: head.split("\n").length - 1 };
}

/** The lines of the message are placed in `MESSAGE_NAME`. */
export function linesOf({ text, messageLength }: PatchText): DiffLine[] {
  return diffLines(text, messageLength).map((line, index) =>
    index < messageLength ? { ...line, file: MESSAGE_NAME, line: index + 1 } : line,
  );
}
