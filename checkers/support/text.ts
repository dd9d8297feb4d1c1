import { isUtf8 } from "node:buffer";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "latin1";

/** Without a byte-order mark, UTF-16 shows by the zero bytes of its first two characters. */
export function detectEncoding(bytes: Uint8Array): Encoding {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0 && fourth === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0 && third === 0)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "latin1";
}

/** Text as people save it: UTF-8, UTF-16 or Latin-1, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  return encoding === "latin1" ? Buffer.from(bytes).toString(encoding) : new TextDecoder(encoding).decode(bytes);
}

/** Changed text in the encoding of the bytes that it was decoded from, and with their byte-order mark. */
export function encodeLike(bytes: Uint8Array, text: string): Buffer {
  const encoding = detectEncoding(bytes);
  if (encoding === "latin1") return Buffer.from(text, encoding);
  const hasMark = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes.subarray(0, 4)).startsWith("\ufeff");
  const encoded = Buffer.from(hasMark ? `\ufeff${text}` : text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? encoded.swap16() : encoded;
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** As diff and git see them: only a line feed ends one, and it is kept. */
export function linesWithEnds(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}
