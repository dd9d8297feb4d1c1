/** Places the members of a struct or union, as GCC does. */

import { DOUBLE } from "../language/real.ts";
import type { Position } from "../lex/position.ts";
import type { Target } from "../targets/target.ts";
import {
  alignmentOf,
  bitSize,
  byteSize,
  completed,
  type FoundMember,
  isRecord,
  type Member,
  Modifier,
  preferredAlignmentOf,
  roundUp,
  Trait,
  type Type,
  TypeKind,
  targetOf,
} from "./type.ts";

export interface UnplacedMember {
  readonly name: string;
  readonly type: Type;
  /** For a bit-field the type that it was declared with, else `type`. */
  readonly declared: Type;
  readonly position: Position;
  readonly endPosition: Position;
  readonly attributeNames: string;
  readonly packed: boolean;
  /** What an attribute on the member itself asks for, which `packed` does not undo; 0 for nothing. */
  readonly requestedAlignment: number;
}

/** What decides where one member goes. */
interface Rules {
  readonly target: Target;
  readonly isPacked: boolean;
  /** Of `#pragma pack`, which overrides every attribute of a member; infinite where there is none. */
  readonly limit: number;
}

interface Placement {
  /** In bits. */
  readonly start: number;
  /** In bytes: what it asks of its struct. */
  readonly alignment: number;
  /** The alignment of its type has played no part. */
  readonly ignoresType?: boolean;
}

/**
 * Sets the members, size and alignment of `record`, whose `alignment` so far is what its attributes ask for.
 * `packing` is the value of `#pragma pack`, if that has been given.
 */
export function layOutRecord(
  record: Type,
  unplaced: readonly UnplacedMember[],
  target: Target,
  packing?: number,
): void {
  const members: Member[] = [];
  const limit = (target.packsRecords ? target.defaultPacking : (packing ?? target.defaultPacking)) || Infinity;
  const loose: Rules = { target, limit, isPacked: target.packsRecords || (record.traits & Trait.Packed) !== 0 };
  if (record.alignment !== 0) record.traits |= Trait.UserAligned;
  let strictest = record.alignment || 1;
  let size = 0;
  for (const member of unplaced) {
    const { name, type, position, endPosition, attributeNames } = member;
    const rules = member.packed ? { ...loose, isPacked: true } : loose;
    const free = record.kind === TypeKind.Union ? 0 : size;
    const isBitfield = type.kind === TypeKind.Bitfield;
    const { start, alignment, ignoresType } = isBitfield
      ? placeBitfield(member, free, rules)
      : placeObject(member, free, rules);
    const offset = isBitfield ? findUnit(member, start, rules) : start / 8;
    size = Math.max(size, start + (isBitfield ? type.plain.bits : Math.max(byteSize(type), 0) * 8));
    strictest = Math.max(strictest, alignment);
    if (
      target.underalignsMembers &&
      (asksForAlignment(member, rules) || (!ignoresType && isUserAligned(member.declared)))
    )
      record.traits |= Trait.UserAligned;
    members.push({ name, type, position, endPosition, offset, alignment, attributeNames });
  }
  record.members = members;
  record.foundMembers = undefined;
  record.alignment = strictest;
  record.bits = roundUp(size, strictest * 8);
  if (target.underalignsMembers && strictest >= 8 && !isUserAligned(record) && heldAs(record) === "words") {
    record.alignment = 4;
    record.traits |= Trait.Underaligned;
  }
}

function placeObject({ type, requestedAlignment }: UnplacedMember, free: number, rules: Rules): Placement {
  const alignment = Math.min(Math.max(rules.isPacked ? 1 : alignmentOf(type), requestedAlignment), rules.limit);
  return { start: roundUp(free, alignment * 8), alignment };
}

function placeBitfield(member: UnplacedMember, free: number, { target, isPacked, limit }: Rules): Placement {
  const { name, declared, requestedAlignment } = member;
  const width = member.type.plain.bits;
  const natural = alignmentOf(declared);
  const counts = name !== "" || target.alignsNamelessBitfields;
  if (width === 0) {
    // Only the command line can pack this one.
    const boundary = Math.min(Math.max(natural, requestedAlignment), target.defaultPacking || Infinity);
    return { start: roundUp(free, boundary * 8), alignment: counts ? boundary : 1 };
  }
  // One that is as wide as an integer, and would begin where that may, is laid out as that integer.
  const isOrdinary = [8, 16, 32, 64, 128].includes(width) && free % width === 0 && !(isPacked && width > 8);
  const asInteger = width === 64 && requestedAlignment === 0 ? target.longLong.alignment : width / 8;
  const own = Math.min(Math.max(isOrdinary ? asInteger : 0, requestedAlignment), limit);
  let start = roundUp(free, own * 8 || 1);
  const unitsSpanned = Math.ceil(((start % (natural * 8)) + width) / (natural * 8));
  const mayStraddle = isOrdinary || isPacked || limit !== Infinity;
  if (!mayStraddle && unitsSpanned > Math.floor(byteSize(declared) / natural)) start = roundUp(start, natural * 8);
  const ofType = Math.min(natural, limit === Infinity && isPacked ? 1 : limit);
  return { start, alignment: counts ? Math.max(own, ofType) : 1, ignoresType: !counts && mayStraddle };
}

/** Gives the offset of the storage unit that a bit-field is read through, and notes where it lies within that. */
function findUnit({ type: { plain }, declared }: UnplacedMember, start: number, { isPacked, limit }: Rules): number {
  const natural = Math.min(alignmentOf(declared), byteSize(declared));
  const isTight = isPacked || limit !== Infinity || natural < declared.plain.alignment;
  const unit = isTight ? 1 : natural;
  const offset = Math.floor(start / (unit * 8)) * unit;
  plain.bitOffset = start - offset * 8;
  if (isTight) plain.traits |= Trait.Packed;
  return offset;
}

function isUserAligned(type: Type): boolean {
  if (type !== type.plain && type.alignment !== 0) return true;
  return type.kind === TypeKind.Array ? isUserAligned(targetOf(type)) : (type.plain.traits & Trait.UserAligned) !== 0;
}

function asksForAlignment({ type, declared, requestedAlignment }: UnplacedMember, { isPacked }: Rules): boolean {
  const isHeeded = isPacked || type.kind === TypeKind.Bitfield || requestedAlignment >= preferredAlignmentOf(declared);
  return requestedAlignment !== 0 && isHeeded;
}

/**
 * On i386, GCC aligns a struct like a `long long` or a `double` if its machine mode is theirs. This is that mode:
 * "words" for an integer or a `double`, "memory" for none (BLKmode), and "other" for the rest.
 */
function heldAs(type: Type): "words" | "other" | "memory" {
  const { kind, bits, members = [], length } = completed(type);
  if (kind === TypeKind.Complex) return targetOf(type).format === undefined || bits === 128 ? "words" : "other";
  if (kind === TypeKind.Vector && bits <= 64 && targetOf(type).kind === TypeKind.Float) return "memory";
  if (kind === TypeKind.Vector || (kind === TypeKind.Float && type.plain.format !== DOUBLE)) return "other";
  if (kind !== TypeKind.Array && !isRecord(type)) return "words";
  const parts = kind === TypeKind.Array ? [targetOf(type)] : members.map((member) => member.type);
  if (bits < 0 || parts.some((part) => bitSize(part) !== 0 && heldAs(part) === "memory")) return "memory";
  const whole = kind === TypeKind.Union || length > 1 ? undefined : parts.find((part) => bitSize(part) === bits);
  if (whole !== undefined) return heldAs(whole);
  return [8, 16, 32, 64].includes(bits) ? "words" : "memory";
}

/** `record` must be completed. */
export function findMember(record: Type, name: string): FoundMember | undefined {
  const members = record.members;
  if (members === undefined) return undefined;
  if (members.length < 24) return search(members, name);
  record.foundMembers ??= new Map();
  const table = record.foundMembers;
  if (!table.has(name)) table.set(name, search(members, name));
  return table.get(name);
}

function search(members: readonly Member[], name: string): FoundMember | undefined {
  for (let index = 0; index < members.length; index++) {
    const member = members[index];
    if (member.name === name) return { member, offset: member.offset, path: [index], qualifiers: Modifier.None };
    const inner = member.name === "" ? member.type.plain.members : undefined;
    const found = inner === undefined ? undefined : search(inner, name);
    if (found !== undefined) {
      return {
        member: found.member,
        offset: member.offset + found.offset,
        path: [index, ...found.path],
        qualifiers: found.qualifiers | (member.type.modifiers & Modifier.Qualifiers),
      };
    }
  }
  return undefined;
}
