/** Some tools misread odd file names or encodings and then report nothing. They get a stand-in for the file. */
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { whyUnreadable } from "./files.ts";
import { decodeText, detectEncoding } from "./text.ts";

export interface DecodedFile {
  readonly text: string;
  /** True for UTF-16 and for a byte-order mark, which line-based tools do not understand. */
  readonly needsRecoding: boolean;
}

/** Throws where the file cannot be checked. */
export function readSource(file: string): DecodedFile {
  const unreadable = whyUnreadable(file);
  if (unreadable !== undefined) throw new Error(unreadable);
  const bytes = readFileSync(file);
  const text = decodeText(bytes);
  if (text.includes("\0")) throw new Error("the file holds a NUL byte, so it is not text");
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return { text, needsRecoding: hasMark || detectEncoding(bytes).startsWith("utf-16") };
}

/** A spelling of a relative path that means nothing to a shell or an option parser. */
export function plainName(path: string): string {
  return path.replace(/[^\w./+-]|^-/g, "_");
}

export interface StandIn {
  /** Relative to the temporary folder. */
  readonly name: string;
  readonly file: string;
  /** Written in place of a link to `file`. */
  readonly text: string | Uint8Array | undefined;
}

/** Runs `work` with a temporary folder that holds the stand-in. */
export async function withStandIn<Result>(
  standIn: StandIn,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "runchecks-"));
  try {
    const path = join(folder, standIn.name);
    mkdirSync(dirname(path), { recursive: true });
    if (standIn.text === undefined) symlinkSync(standIn.file, path);
    else writeFileSync(path, standIn.text);
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
