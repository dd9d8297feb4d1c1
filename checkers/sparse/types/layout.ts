/** Places the members of a struct or union, as GCC does. */
import type { Position } from "../lex/position.ts";
import {
  alignmentOf,
  byteSize,
  type FoundMember,
  type Member,
  roundUp,
  Trait,
  type Type,
  TypeKind,
  targetOf,
} from "./type.ts";

export interface UnplacedMember {
  readonly name: string;
  readonly type: Type;
  readonly position: Position;
  readonly endPosition: Position;
  readonly packed: boolean;
  /** What an attribute on the member itself asks for, which packing does not undo; 0 for nothing. */
  readonly requestedAlignment: number;
}

/** Sets the members, size and alignment of `record`, whose `alignment` so far is what its attributes ask for. */
export function layOutRecord(record: Type, unplaced: readonly UnplacedMember[]): void {
  const members: Member[] = [];
  let alignment = record.alignment || 1;
  let size = 0;
  for (const member of unplaced) {
    const { name, type, position, endPosition } = member;
    const isBitfield = type.kind === TypeKind.Bitfield;
    const isPacked = member.packed || (record.traits & Trait.Packed) !== 0;
    const natural = alignmentOf(isBitfield ? targetOf(type) : type);
    const memberAlignment = Math.max(isPacked ? 1 : natural, member.requestedAlignment);
    const free = record.kind === TypeKind.Union ? 0 : size;
    let start: number;
    let offset: number;
    if (isBitfield) {
      start = bitfieldStart(type.plain, roundUp(free, member.requestedAlignment * 8 || 1), natural, isPacked);
      offset = Math.floor(start / (memberAlignment * 8)) * memberAlignment;
      type.plain.bitOffset = start - offset * 8;
      if (isPacked) type.plain.traits |= Trait.Packed;
      size = Math.max(size, start + type.plain.bits);
    } else {
      start = roundUp(free, memberAlignment * 8);
      offset = start / 8;
      size = Math.max(size, start + Math.max(byteSize(type), 0) * 8);
    }
    if (name !== "" || !isBitfield) alignment = Math.max(alignment, memberAlignment);
    members.push({ name, type, position, endPosition, offset });
  }
  record.members = members;
  record.foundMembers = undefined;
  record.alignment = alignment;
  record.bits = roundUp(size, alignment * 8);
}

function bitfieldStart(bitfield: Type, free: number, alignment: number, isPacked: boolean): number {
  const unitBits = byteSize(targetOf(bitfield)) * 8;
  const straddles = (free % (alignment * 8)) + bitfield.bits > unitBits;
  return bitfield.bits === 0 || (straddles && !isPacked) ? roundUp(free, alignment * 8) : free;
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
    if (member.name === name) return { member, offset: member.offset, path: [index] };
    const inner = member.name === "" ? member.type.plain.members : undefined;
    const found = inner === undefined ? undefined : search(inner, name);
    if (found !== undefined) {
      return { member: found.member, offset: member.offset + found.offset, path: [index, ...found.path] };
    }
  }
  return undefined;
}
