/** The arithmetic types that the generators draw from. */
import type { Peer } from "./gcc-peer.ts";

const STANDARD_INTEGERS = [
  "char",
  "signed char",
  "unsigned char",
  "short",
  "unsigned short",
  "int",
  "unsigned",
  "long",
  "unsigned long",
  "long long",
  "unsigned long long",
];

/** Without `_Bool`. */
export function integerTypes({ extraTypes }: Peer): string[] {
  return [...STANDARD_INTEGERS, ...extraTypes.filter((type) => type.endsWith("int128"))];
}

export function floatTypes({ extraTypes }: Peer): string[] {
  return ["float", "double", "long double", ...extraTypes.filter((type) => type.startsWith("_Float"))];
}

export function complexTypes(peer: Peer): string[] {
  return [...floatTypes(peer), "int", "unsigned char", "long long"].map((type) => `${type} _Complex`);
}
