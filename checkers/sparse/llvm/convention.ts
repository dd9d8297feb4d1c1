/**
 * Where the System V convention for x86-64 puts a value, as GCC reads it. Each eight bytes get a class from what lies
 * in them, and the classes choose the registers:
 *
 *     struct { char c; float f; double d; }     Integer, Sse     one general register and one vector register
 */
import { EXTENDED } from "../language/real.ts";
import {
  byteSize,
  completed,
  isInteger,
  isRecord,
  type Member,
  Trait,
  type Type,
  TypeKind,
  targetOf,
} from "../types/type.ts";
import { type Form, formOf, LONG, refuseType, SSE, scalarFormOf, vectorForm, vectorFormOf, X87 } from "./types.ts";

const enum Class {
  Empty,
  Sse,
  /** The upper half of the vector register before it. */
  SseUp,
  X87,
  X87Up,
  Integer,
  Memory,
}

/** The part of a value that one register holds. */
export interface Piece {
  readonly form: Form;
  /** In bytes. */
  readonly offset: number;
}

export type Passing =
  /** LLVM puts it in the right register, or on the stack when there is none left. */
  | { readonly kind: "scalar"; readonly type: Type; readonly form: Form }
  | { readonly kind: "pieces"; readonly type: Type; readonly pieces: readonly Piece[] }
  /** A copy on the stack; for a result, where a hidden first argument points. */
  | { readonly kind: "memory"; readonly type: Type; readonly alignment: number };

export const GENERAL_REGISTERS = 6;
export const VECTOR_REGISTERS = 8;

function merged(one: Class, other: Class): Class {
  const [low, high] = [Math.min(one, other), Math.max(one, other)];
  if (low === Class.Empty || low === high || high >= Class.Integer) return high;
  return high >= Class.X87 ? Class.Memory : Class.Sse;
}

/** Of anything but an array, a struct, a union or a complex number. */
function classesOfScalar(type: Type): Class[] {
  const size = byteSize(type);
  if (type.kind === TypeKind.Float) {
    return scalarFormOf(type) === X87 ? [Class.X87, Class.X87Up] : size > 8 ? [Class.Sse, Class.SseUp] : [Class.Sse];
  }
  if (type.kind !== TypeKind.Vector) return size > 8 ? [Class.Integer, Class.Integer] : [Class.Integer];
  const { lane, length } = vectorFormOf(type);
  if (lane.kind === "float" && length === 1) return [Class.Memory];
  return size > 8 ? [Class.Sse, Class.SseUp] : [size < 8 && lane.kind !== "float" ? Class.Integer : Class.Sse];
}

/** The class of each eightbyte that an object at `offset` touches. */
function classesAt(type: Type, offset: number): Class[] {
  const { kind, members = [], length } = completed(type);
  const size = byteSize(type);
  const first = Math.floor(offset / 8);
  const classes: Class[] = Array.from({ length: Math.ceil((offset + size) / 8) - first }, () => Class.Empty);
  const add = (inner: readonly Class[], at: number): void => {
    inner.forEach((found, index) => {
      const place = Math.floor(at / 8) - first + index;
      if (place < classes.length) classes[place] = merged(classes[place], found);
    });
  };
  if (size > 16) return [Class.Memory];
  if (classes.length === 0) return classes;
  if (kind === TypeKind.Complex) {
    for (const at of [offset, offset + size / 2]) add(classesAt(targetOf(type), at), at);
  } else if (kind === TypeKind.Array) {
    // GCC looks only at the first element, even where there is none.
    const element = length < 0 ? [] : classesAt(targetOf(type), offset);
    if (element.includes(Class.Memory)) return [Class.Memory];
    classes.forEach((_, index) => {
      classes[index] = element[index % element.length] ?? Class.Empty;
    });
  } else if (isRecord(type)) {
    for (const member of members) {
      const { bitOffset, bits } = member.type.plain;
      const at = offset + member.offset;
      if (member.type.kind !== TypeKind.Bitfield) {
        if (byteSize(member.type) >= 0) add(classesAt(member.type, at), at);
      } else if (kind === TypeKind.Union) {
        add(classesOfUnionField(bits, at), at);
      } else if (bits > 0) {
        for (const bit of [bitOffset, bitOffset + bits - 1]) add([Class.Integer], at + (bit >> 3));
      }
    }
  } else {
    return offset % Math.min(size, type.plain.alignment) === 0 ? classesOfScalar(type) : [Class.Memory];
  }
  return settled(classes);
}

/** In a union GCC takes a bit-field for the narrowest integer that holds it, which can be misaligned like any other. */
function classesOfUnionField(bits: number, offset: number): Class[] {
  const size = 2 ** Math.ceil(Math.log2(Math.max(bits, 8) / 8));
  return offset % size !== 0 ? [Class.Memory] : size > 8 ? [Class.Integer, Class.Integer] : [Class.Integer];
}

/** An upper half needs its lower one. */
function settled(classes: readonly Class[]): Class[] {
  const isBroken = classes.some(
    (found, index) => found === Class.Memory || (found === Class.X87Up && classes[index - 1] !== Class.X87),
  );
  if (isBroken) return [Class.Memory];
  return classes.map((found, index) => (found === Class.SseUp && classes[index - 1] !== Class.Sse ? Class.Sse : found));
}

/** Undefined for what goes in memory. */
export function piecesOf(type: Type): Piece[] | undefined {
  const classes = type.kind === TypeKind.Void ? [] : classesAt(type, 0);
  if (classes.includes(Class.Memory)) return undefined;
  if (classes[0] === Class.X87) return [{ form: X87, offset: 0 }];
  if (classes[1] === Class.SseUp) return [{ form: vectorForm(SSE, 2), offset: 0 }];
  return classes.flatMap((found, index) =>
    found === Class.Empty ? [] : { form: found === Class.Sse ? SSE : LONG, offset: index * 8 },
  );
}

export function countGeneral(pieces: readonly Piece[]): number {
  return pieces.filter(({ form }) => form === LONG).length;
}

function isPassedAsItIs(type: Type): boolean {
  return type.kind === TypeKind.Float || type.kind === TypeKind.Pointer || (isInteger(type) && byteSize(type) <= 8);
}

/** An attribute on a typedef does not move an argument. */
export function stackAlignmentOf(type: Type): number {
  return Math.max(completed(type).alignment, 8);
}

/** GCC gives no room on the stack to a struct that holds nothing but padding, whatever its size. */
export function isAllPadding(type: Type): boolean {
  const { kind, members = [], length } = completed(type);
  if (kind === TypeKind.Array) return length <= 0 || isAllPadding(targetOf(type));
  const isPadding = (member: Member): boolean =>
    (member.name === "" && !isRecord(member.type)) || isAllPadding(member.type);
  return isRecord(type) && members.every(isPadding);
}

function holdsWideVector(type: Type): boolean {
  const { kind, members = [] } = completed(type);
  if (kind === TypeKind.Vector) return byteSize(type) > 16;
  return kind === TypeKind.Array ? holdsWideVector(targetOf(type)) : members.some((one) => holdsWideVector(one.type));
}

/** Gives out the registers of one call: ask for the result first, then for each argument in turn. */
export class Registers {
  private general = GENERAL_REGISTERS;
  private vector = VECTOR_REGISTERS;

  /** With `hasAvx`, GCC has registers for wider vectors, which code from here does not. */
  constructor(private readonly hasAvx: boolean) {}

  result(type: Type): Passing {
    if (isPassedAsItIs(type)) return { kind: "scalar", type, form: formOf(type) };
    if (type.kind === TypeKind.Complex && targetOf(type).format === EXTENDED)
      return { kind: "pieces", type, pieces: [0, 16].map((offset) => ({ form: X87, offset })) };
    const pieces = piecesOf(type);
    if (pieces !== undefined) return { kind: "pieces", type, pieces };
    if (!isAllPadding(type)) this.general--;
    return this.inMemory(type);
  }

  argument(written: Type): Passing {
    const type = written.plain.traits & Trait.Transparent ? (completed(written).members?.[0].type ?? written) : written;
    const pieces = piecesOf(type);
    const general = countGeneral(pieces ?? []);
    const vector = (pieces?.length ?? 0) - general;
    const fits = pieces !== undefined && pieces[0]?.form !== X87 && general <= this.general && vector <= this.vector;
    if (fits) {
      this.general -= general;
      this.vector -= vector;
    }
    if (isPassedAsItIs(type)) return { kind: "scalar", type, form: formOf(type) };
    return fits ? { kind: "pieces", type, pieces } : this.inMemory(type);
  }

  private inMemory(type: Type): Passing {
    if (this.hasAvx && holdsWideVector(type)) refuseType(type);
    if (isAllPadding(type)) return { kind: "pieces", type, pieces: [] };
    return { kind: "memory", type, alignment: stackAlignmentOf(type) };
  }
}
