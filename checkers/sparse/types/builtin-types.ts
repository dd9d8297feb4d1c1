import type { ScalarLayout, Target } from "../targets/target.ts";
import { Modifier, restyled, Type, TypeKind } from "./type.ts";

/** The types that the target provides, and the makers of those derived from them. One for each unit. */
export class BuiltinTypes {
  private readonly byName = new Map<string, Type>();
  private readonly fouledTypes = new Map<Type, Type>();

  readonly bad = this.define(TypeKind.Bad, "bad type", { bits: -1, alignment: 0 });
  readonly void = this.define(TypeKind.Void, "void", { bits: 8, alignment: 1 });
  readonly bool = this.define(TypeKind.Bool, "bool", { bits: 1, alignment: 1 }, -3);
  readonly char: Type;
  readonly int: Type;
  readonly unsignedInt: Type;
  readonly size: Type;
  readonly pointerDifference: Type;
  readonly wideChar: Type;
  readonly voidPointer: Type;
  /** Of a null pointer constant such as `(void *)0`, which suits a pointer into any address space. */
  readonly nullPointer: Type;

  constructor(private readonly target: Target) {
    const byte = { bits: 8, alignment: 1 };
    this.defineIntegers("char", byte, -2);
    this.defineIntegers("short", { bits: 16, alignment: 2 }, -1);
    this.defineIntegers("int", { bits: 32, alignment: target.intAlignment }, 0);
    this.defineIntegers("long", target.long, 1);
    this.defineIntegers("long long", target.longLong, 2);
    this.defineIntegers("__int128", target.int128, 3);
    this.define(TypeKind.Float, "_Float16", { bits: 16, alignment: 2 }, -2);
    this.define(TypeKind.Float, "float", { bits: 32, alignment: 4 }, -1);
    this.define(TypeKind.Float, "double", target.double, 0);
    this.define(TypeKind.Float, "long double", target.longDouble, 1);
    this.define(TypeKind.Float, "_Float128", { bits: 128, alignment: 16 }, 2);
    this.char = this.named("char");
    this.char.signed = !target.charIsUnsigned;
    this.int = this.named("int");
    this.unsignedInt = this.named("unsigned int");
    this.size = this.named(target.sizeType);
    this.pointerDifference = this.named(target.pointerDifferenceType);
    this.wideChar = this.named(target.wideCharType);
    this.voidPointer = this.pointerTo(this.void);
    this.nullPointer = this.declaredPointer(this.void);
  }

  /** By its spelling in diagnostics, such as "unsigned long". */
  named(name: string): Type {
    return this.byName.get(name) ?? this.bad;
  }

  /** The standard integer type of a rank. */
  integer(rank: number, signed: boolean): Type {
    const name = INTEGER_NAMES[rank + 2];
    return this.named(signed ? (rank === -2 ? "signed char" : name) : `unsigned ${name}`);
  }

  /** The narrowest standard integer type with at least these bits. */
  integerOfWidth(bits: number, signed: boolean): Type {
    let rank = -2;
    while (rank < 3 && this.integer(rank, signed).bits < bits) rank++;
    return this.integer(rank, signed);
  }

  bitPrecise(bits: number, signed: boolean): Type {
    const name = `${signed ? "" : "unsigned "}_BitInt(${bits})`;
    const known = this.byName.get(name);
    if (known !== undefined) return known;
    const holder = this.integerOfWidth(Math.min(bits, 64), signed);
    // Ranks just below the standard type of its width, as C23 asks.
    const rank = bits > 128 ? bits : this.integerOfWidth(bits, signed).rank - 0.5 + bits / 1024;
    const type = this.define(TypeKind.Integer, name, { bits, alignment: holder.alignment }, rank);
    type.signed = signed;
    return type;
  }

  /** A pointer as a declarator makes it: the target keeps all its modifiers. */
  declaredPointer(target: Type): Type {
    const type = new Type(TypeKind.Pointer);
    type.bits = this.target.pointer.bits;
    type.alignment = this.target.pointer.alignment;
    type.target = target;
    return type;
  }

  /** The type of an object's address. */
  pointerTo(object: Type): Type {
    object.pointer ??= this.declaredPointer(restyled(object, object.modifiers & Modifier.Inherited, object.space));
    return object.pointer;
  }

  /** A type of the given kind that is stored like `beneath`. */
  wrapping(kind: TypeKind, beneath: Type): Type {
    const type = new Type(kind);
    storeLike(type, beneath);
    return type;
  }

  fouled(restricted: Type): Type {
    let type = this.fouledTypes.get(restricted);
    if (type === undefined) {
      type = this.wrapping(TypeKind.Fouled, this.int);
      type.target = restricted;
      this.fouledTypes.set(restricted, type);
    }
    return type;
  }

  private defineIntegers(name: string, layout: ScalarLayout, rank: number): void {
    this.define(TypeKind.Integer, name, layout, rank).signed = true;
    this.define(TypeKind.Integer, `signed ${name}`, layout, rank).signed = true;
    this.define(TypeKind.Integer, `unsigned ${name}`, layout, rank);
  }

  private define(kind: TypeKind, name: string, layout: ScalarLayout, rank = 0): Type {
    const type = new Type(kind);
    type.name = name;
    type.bits = layout.bits;
    type.alignment = layout.alignment;
    type.rank = rank;
    this.byName.set(name, type);
    return type;
  }
}

const INTEGER_NAMES = ["char", "short", "int", "long", "long long", "__int128"];

export function storeLike(type: Type, beneath: Type): void {
  const plain = beneath.plain;
  type.target = plain;
  type.bits = plain.bits;
  type.alignment = plain.alignment;
  type.signed = plain.signed;
  type.rank = plain.rank;
}

export function isBitPrecise(type: Type): boolean {
  return type.name.endsWith(")");
}
