import type { Position } from "../lex/position.ts";

export const enum TypeKind {
  /** The type of something that has been reported already. */
  Bad,
  Void,
  Bool,
  Integer,
  Enum,
  /** Declared `bitwise`; `target` is the integer type beneath. */
  Restricted,
  /** What `~` gives on a restricted type narrower than `int`; `target` is that restricted type. */
  Fouled,
  /** `bits` is the width and `target` the declared type. */
  Bitfield,
  Float,
  Pointer,
  Array,
  Function,
  Struct,
  Union,
}

/** Qualifiers, attributes and storage classes, as a set of bits. */
export const enum Modifier {
  None = 0,
  Auto = 1 << 0,
  Extern = 1 << 1,
  Register = 1 << 2,
  Static = 1 << 3,
  Inline = 1 << 4,
  Const = 1 << 5,
  Restrict = 1 << 6,
  Volatile = 1 << 7,
  Addressable = 1 << 8,
  Assigned = 1 << 9,
  Atomic = 1 << 10,
  Bitwise = 1 << 11,
  ExplicitlySigned = 1 << 12,
  GnuInline = 1 << 13,
  NoCast = 1 << 14,
  NoDeref = 1 << 15,
  NoReturn = 1 << 16,
  Pure = 1 << 17,
  Safe = 1 << 18,
  ThreadLocal = 1 << 19,
  TopLevel = 1 << 20,
  Unused = 1 << 21,
  /** Reached through a typedef name. */
  UserType = 1 << 22,
  ExternallyVisible = 1 << 23,
  Force = 1 << 24,
  Qualifiers = Const | Restrict | Volatile | Atomic,
  Storage = Auto | Extern | Register | Static | TopLevel,
  FunctionAttributes = Inline | GnuInline | NoReturn | Pure,
}

export interface Member {
  /** Empty for padding and for an anonymous struct or union. */
  readonly name: string;
  readonly type: Type;
  readonly position: Position;
  readonly endPosition: Position;
  /** In bytes; for a bit-field, that of the storage unit of its declared type. */
  readonly offset: number;
}

export interface Signature {
  /** After array and function decay; each has its parameter's name as its `label`. */
  readonly parameters: readonly Type[];
  readonly variadic: boolean;
}

/**
 * A type belongs to one unit. A qualified or labelled type is a view of its `plain` type, which alone
 * holds the structure: ask `plain` for anything but `kind`, `modifiers`, `space` and `label`.
 */
export class Type {
  readonly kind: TypeKind;
  plain: Type = this;
  modifiers: Modifier = Modifier.None;
  /** The address space, as it is printed; empty for the generic one. */
  space = "";
  /** The name of the object or member that has this type, which diagnostics print with it. */
  label = "";
  /** In bytes; on a view, only what an attribute asked for. */
  alignment = 0;
  /** A builtin type's spelling, a tag, or the typedef name of a restricted type. */
  name = "";
  /** Always right for scalars. For arrays, structs and unions use `bitSize`. */
  bits = -1;
  signed = false;
  /** What is pointed to, held, returned, or lies beneath. */
  target: Type | undefined = undefined;
  /** For a bit-field: where it begins in its storage unit. */
  bitOffset = 0;

  constructor(kind: TypeKind) {
    this.kind = kind;
  }
}

/** -1 for an incomplete type. */
export function bitSize(type: Type): number {
  return type.plain.bits;
}

export function isInteger(type: Type): boolean {
  return type.kind >= TypeKind.Bool && type.kind <= TypeKind.Bitfield;
}

export function isRecord(type: Type): boolean {
  return type.kind >= TypeKind.Struct;
}
