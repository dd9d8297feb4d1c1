import { isUtf8 } from "node:buffer";
import { detectEncoding } from "../../support/text.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: the whole ASCII range is meant
const ASCII = /^[\x00-\x7f]*$/;

/** A string as the engine holds text: one character for each byte of its UTF-8. */
export function toByteText(text: string): string {
  return ASCII.test(text) ? text : Buffer.from(text).toString("latin1");
}

/** The reverse of `toByteText`; bytes that are not UTF-8 are taken as Latin-1. */
export function fromByteText(text: string): string {
  if (ASCII.test(text)) return text;
  const bytes = Buffer.from(text, "latin1");
  return isUtf8(bytes) ? bytes.toString() : text;
}

/** Source text without a byte-order mark, with UTF-16 turned into UTF-8 and every line end into a line feed. */
export function normalizeSource(content: Uint8Array): Buffer {
  let bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const encoding = detectEncoding(bytes);
  if (encoding.startsWith("utf-16")) {
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    bytes = Buffer.from((encoding === "utf-16be" ? units.swap16() : units).toString("utf16le"));
  }
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) bytes = bytes.subarray(3);
  if (bytes.includes(13)) bytes = Buffer.from(bytes.toString("latin1").replace(/\r\n?/g, "\n"), "latin1");
  return bytes;
}
