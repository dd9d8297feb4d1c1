/** C's types, with sparse's additions: address spaces, `bitwise` types and lock contexts. */
import type { FloatFormat } from "../language/real.ts";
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
  /**
   * What `~` gives on a restricted type narrower than `int`, which is then its `target`. In `~le16` the promotion has
   * set bits that the type lacks, so the value may be masked or stored back, but not tested. The word is sparse's.
   */
  Fouled,
  /** `bits` is the width and `target` the declared type. */
  Bitfield,
  Float,
  /** `target` is the type of each part, which may be an integer type. */
  Complex,
  Pointer,
  Array,
  Function,
  /** `length` lanes of the type `target`. It is a value, like a struct, and never becomes a pointer. */
  Vector,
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
  /** An array of characters that need not end in a zero. */
  NonString = 1 << 12,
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
  Weak = 1 << 25,
  Constexpr = 1 << 26,
  /** This and `Unsigned` are only printed. */
  Signed = 1 << 27,
  Unsigned = 1 << 28,
  /** A variable declared with the `cleanup` attribute. */
  Cleanup = 1 << 29,
  Qualifiers = Const | Restrict | Volatile | Atomic,
  /** What a pointer's target may gain, and comparisons overlook. `_Atomic` makes another type, even of another size. */
  AccessQualifiers = Const | Restrict | Volatile,
  Storage = Auto | Extern | Register | Static | TopLevel,
  /** The attributes that belong to a function's type, so that a pointer to it has them too. */
  OfFunctionType = NoReturn | Pure,
  FunctionAttributes = Inline | GnuInline | OfFunctionType,
  /** What a pointer to an object remembers of it. */
  Inherited = Qualifiers | NoDeref | NoReturn | Pure | NoCast,
}

/** `__attribute__((context(lock, entry, exit)))`, or one of the annotations that Linux has for clang. */
export interface ContextAnnotation {
  /** The lock as it is written, less blanks; empty where none is named. Kernel annotations often name it loosely. */
  readonly lock: string;
  /** What an annotation for clang says, such as "acquires" and "shared". Its counts are then 0. */
  readonly words?: readonly string[];
  readonly entry: number;
  readonly exit: number;
}

export const NO_CONTEXTS: readonly ContextAnnotation[] = [];

export interface Member {
  /** Empty for padding and for an anonymous struct or union. */
  readonly name: string;
  readonly type: Type;
  readonly position: Position;
  readonly endPosition: Position;
  /** In bytes; for a bit-field, that of the storage unit of its declared type. */
  readonly offset: number;
  /** After packing and attributes; that of `type` is the one before them. */
  readonly alignment: number;
  /** See `Attributes`. */
  readonly attributeNames: string;
}

export interface FoundMember {
  readonly member: Member;
  /** In bytes, through any anonymous members. */
  readonly offset: number;
  /** The index of the member at each level. */
  readonly path: readonly number[];
  /** Those of the anonymous members on the way. */
  readonly qualifiers: Modifier;
}

export interface Signature {
  /** After array and function decay; each has its parameter's name as its `label`. */
  readonly parameters: readonly Type[];
  readonly variadic: boolean;
  /** `()` in code that is compiled: it takes any arguments, and agrees with any prototype. To sparse it is `(void)`. */
  readonly isUnknown?: boolean;
}

/** Facts about a struct, union, array or bit-field, as a set of bits. */
export const enum Trait {
  None = 0,
  Packed = 1 << 0,
  DesignatedInit = 1 << 1,
  Transparent = 1 << 2,
  /** Ends in a flexible array member, or holds a struct that does. */
  Flexible = 1 << 3,
  VariableLength = 1 << 4,
  /** A lock that its holder may take again. */
  Reentrant = 1 << 5,
  /** Declared with `ext_vector_type`. */
  ExtendedVector = 1 << 6,
  /** An attribute on it or within it asks for an alignment. */
  UserAligned = 1 << 7,
  /** Less aligned as a member than by itself; see `Target.underalignsMembers`. */
  Underaligned = 1 << 8,
}

/**
 * A type belongs to one unit. A qualified or labelled type is a view of its `plain` type, which alone
 * holds the structure: ask `plain` for anything but `kind`, `modifiers`, `space`, `label` and `contexts`.
 * The qualifiers of an array's elements are on the view of the array.
 */
export class Type {
  readonly kind: TypeKind;
  plain: Type = this;
  modifiers: Modifier = Modifier.None;
  /** The address space, as it is printed; empty for the generic one. */
  space = "";
  /** The name of the object or member that has this type, which diagnostics print with it. */
  label = "";
  contexts = NO_CONTEXTS;
  /** In bytes; on a view, only what an attribute asked for. Use `alignmentOf`. */
  alignment = 0;
  /** A builtin type's spelling, a tag, or the typedef name of a restricted type. */
  name = "";
  /** Always right for scalars. For arrays, structs and unions use `bitSize`. */
  bits = -1;
  signed = false;
  /** Orders the integer types, and the floating ones, for conversions; `int` and `double` have 0. */
  rank = 0;
  /** For a floating type. */
  format: FloatFormat | undefined = undefined;
  /** What is pointed to, held, returned, or lies beneath. */
  target: Type | undefined = undefined;
  /** For a bit-field: where it begins in its storage unit. */
  bitOffset = 0;
  /** For an array or a vector; -1 where it is not known. */
  length = -1;
  traits: Trait = Trait.None;
  members: readonly Member[] | undefined = undefined;
  signature: Signature | undefined = undefined;
  /** Works out layout or signature. Most types in headers are never used, so that waits for `completed`. */
  pending: (() => void) | undefined = undefined;
  /** Remembers `pointerTo`. */
  pointer: Type | undefined = undefined;
  /** Remembers `findMember`. In a `WeakMap` this would keep the whole unit alive through every minor collection. */
  foundMembers: Map<string, FoundMember | undefined> | undefined = undefined;

  constructor(kind: TypeKind) {
    this.kind = kind;
  }
}

/** The plain type, with its size, members or signature worked out. */
export function completed(type: Type): Type {
  const plain = type.plain;
  const pending = plain.pending;
  if (pending !== undefined) {
    plain.pending = undefined;
    pending();
  }
  return plain;
}

/** -1 for an incomplete type. */
export function bitSize(type: Type): number {
  return completed(type).bits;
}

/** What `sizeof` gives; -1 for an incomplete type. */
export function byteSize(type: Type): number {
  const { bits, alignment, kind } = completed(type);
  if (bits < 0) return -1;
  const bytes = Math.ceil(bits / 8);
  return kind === TypeKind.Integer ? roundUp(bytes, alignment) : bytes;
}

/** What `_Alignof` gives, and a member of this type needs. */
export function alignmentOf(type: Type): number {
  if (type !== type.plain && type.alignment !== 0) return type.alignment;
  const declared = completed(type).alignment || 1;
  if (!(type.modifiers & Modifier.Atomic)) return declared;
  if (type.kind === TypeKind.Array) return Math.max(declared, preferredAlignmentOf(targetOf(type)));
  const size = byteSize(type);
  return Math.max(declared, ATOMIC_SIZES.includes(size) ? size : preferredAlignmentOf(unqualified(type)));
}

/** An atomic object of one of these sizes is aligned to it. */
export const ATOMIC_SIZES = [1, 2, 4, 8, 16];

/** What `__alignof__` gives, and a variable of this type has. */
export function preferredAlignmentOf(type: Type): number {
  const alignment = alignmentOf(type);
  if (type !== type.plain && type.alignment !== 0) return alignment;
  if (type.kind === TypeKind.Array) return Math.max(alignment, preferredAlignmentOf(targetOf(type)));
  const { traits, members = [] } = valueType(type);
  return traits & Trait.Underaligned ? Math.max(alignment, 8, ...members.map((member) => member.alignment)) : alignment;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function signatureOf(type: Type): Signature {
  return completed(type).signature ?? { parameters: [], variadic: true };
}

export function targetOf(type: Type): Type {
  return type.plain.target as Type;
}

/** A view of `type` that has these modifiers and this space, and nothing else. */
export function viewOf(type: Type, modifiers: Modifier, space: string): Type {
  const view = new Type(type.kind);
  view.plain = type.plain;
  view.modifiers = modifiers;
  view.space = space;
  return view;
}

/** Like `viewOf`, but keeps the alignment and contexts, and makes nothing new where that would change nothing. */
export function restyled(type: Type, modifiers: Modifier, space: string, label = ""): Type {
  if (type.modifiers === modifiers && type.space === space && type.label === label) return type;
  const view = viewOf(type, modifiers, space);
  view.label = label;
  view.contexts = type.contexts;
  if (type !== type.plain) view.alignment = type.alignment;
  return view;
}

export function unqualified(type: Type): Type {
  if ((type.modifiers & Modifier.Qualifiers) === 0) return type;
  return restyled(type, type.modifiers & ~Modifier.Qualifiers, type.space, type.label);
}

/** The type of one element, with the qualifiers of the array. */
export function elementOf(array: Type): Type {
  const element = targetOf(array);
  return restyled(element, element.modifiers | (array.modifiers & Modifier.Inherited), array.space);
}

export function isInteger(type: Type): boolean {
  return type.kind >= TypeKind.Bool && type.kind <= TypeKind.Bitfield;
}

export function isArithmetic(type: Type): boolean {
  return type.kind >= TypeKind.Bool && type.kind <= TypeKind.Complex;
}

/** Arrays and functions count: they become pointers. */
export function isScalar(type: Type): boolean {
  return type.kind >= TypeKind.Bool && type.kind <= TypeKind.Function;
}

export function isRecord(type: Type): boolean {
  return type.kind >= TypeKind.Struct;
}

/** The type that decides how a value behaves: an enum or bit-field gives way to what lies beneath it. */
export function valueType(type: Type): Type {
  let plain = type.plain;
  while ((plain.kind === TypeKind.Enum || plain.kind === TypeKind.Bitfield) && plain.target !== undefined) {
    plain = plain.target.plain;
  }
  return plain;
}

/** The `valueType`, or for a complex type that of its parts. */
export function realPartOf(type: Type): Type {
  return type.kind === TypeKind.Complex ? targetOf(type) : valueType(type);
}

/** Of a `valueType`. */
export function isRestricted(type: Type): boolean {
  return type.kind === TypeKind.Restricted || type.kind === TypeKind.Fouled;
}

/** A struct or union that the unit never defines. */
export function isIncomplete(type: Type): boolean {
  return completed(type).members === undefined && isRecord(type);
}
