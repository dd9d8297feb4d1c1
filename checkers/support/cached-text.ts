import { readFileSync } from "node:fs";
import { statusOf } from "./files.ts";

const LARGEST = 4 * 1024 * 1024;

/** By path. An entry holds while the file's inode, size and change time are the same. */
const texts = new Map<string, { readonly stamp: string; readonly text: string }>();

/** A script or makefile, one character for each byte. Empty where it cannot be read or is too large to be one. */
export function cachedText(path: string): string {
  const status = statusOf(path);
  if (!status?.isFile() || status.size > LARGEST) return "";
  const stamp = `${status.ino} ${status.size} ${status.ctimeMs}`;
  const known = texts.get(path);
  if (known?.stamp === stamp) return known.text;
  try {
    const text = readFileSync(path, "latin1");
    texts.set(path, { stamp, text });
    return text;
  } catch {
    return "";
  }
}
