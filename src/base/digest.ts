import { createHash } from "node:crypto";

export const DIGEST_LENGTH = 32;

export function digestOf(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex").slice(0, DIGEST_LENGTH);
}

export function digestOfParts(...parts: readonly (string | number)[]): string {
  return digestOf(parts.join("\0"));
}
