import { BRAIN, DOUBLE, type FloatFormat, HALF, QUADRUPLE, SINGLE } from "../language/real.ts";
import type { ScalarLayout, Target } from "../targets/target.ts";
import { byteSize, Modifier, restyled, Trait, Type, TypeKind } from "./type.ts";

/** The types that the target provides, and the makers of those derived from them. One for each unit. */
export class BuiltinTypes {
  private readonly byName = new Map<string, Type>();
  private readonly fouledTypes = new Map<Type, Type>();
  private readonly vectorTypes = new Map<Type, Type[]>();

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
  /**
   * What a processor's builtin returns, until the use of the result gives it a type; see `evaluate/target-builtins.ts`.
   */
  readonly undecided: Type;

  constructor(private readonly target: Target) {
    const byte = { bits: 8, alignment: 1 };
    this.defineIntegers("char", byte, -2);
    this.defineIntegers("short", { bits: 16, alignment: Math.min(2, target.int.alignment) }, -1);
    this.defineIntegers("int", target.int, 0);
    this.defineIntegers("long", target.long, 1);
    this.defineIntegers("long long", target.longLong, 2);
    this.defineIntegers("__int128", target.int128, 3);
    this.defineFloats();
    this.undecided = this.define(TypeKind.Integer, "<result of a builtin>", target.longLong, 2.5);
    this.undecided.signed = true;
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
    const known = this.byName.get(name);
    if (known !== undefined || !name.endsWith(COMPLEX)) return known ?? this.bad;
    return this.complexOf(this.named(name.slice(0, -COMPLEX.length)));
  }

  complexOf(part: Type): Type {
    const name = part.name + COMPLEX;
    let type = part.kind === TypeKind.Bad ? part : this.byName.get(name);
    if (type === undefined) {
      type = this.define(TypeKind.Complex, name, { bits: byteSize(part) * 16, alignment: part.alignment });
      type.target = part;
      type.traits = part.traits;
    }
    return type;
  }

  /** An extended vector may have any number of lanes, and takes the room of the next power of two. */
  vectorOf(lane: Type, length: number, isExtended: boolean): Type {
    const traits = isExtended ? Trait.ExtendedVector : Trait.None;
    const known = this.vectorTypes.get(lane) ?? [];
    let type = known.find((other) => other.length === length && other.traits === traits);
    if (type === undefined) {
      const bits =
        Math.max(lane.kind === TypeKind.Bool ? 0 : byteSize(lane) * 8, 1) * 2 ** Math.ceil(Math.log2(length));
      const size = Math.ceil(bits / 8);
      const alignment = Math.min(size & -size || size, this.target.strictestVectorAlignment);
      type = this.define(TypeKind.Vector, `__vector(${length}) ${lane.name}`, { bits: size * 8, alignment });
      Object.assign(type, { target: lane, length, traits });
      this.vectorTypes.set(lane, [...known, type]);
    }
    return type;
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
    const alignment = bits > 64 ? this.target.wideBitIntAlignment : holder.alignment;
    const type = this.define(TypeKind.Integer, name, { bits, alignment }, rank);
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

  /** Of types with one format, `_FloatN` ranks just above the standard type, and `_FloatNx` just below it. */
  private defineFloats(): void {
    const { double, longDouble, int128, underalignsMembers } = this.target;
    const half = { bits: 16, alignment: 2 };
    const single = { bits: 32, alignment: this.target.int.alignment };
    const quadruple = { bits: 128, alignment: underalignsMembers ? 16 : int128.alignment };
    const define = (name: string, layout: ScalarLayout, format: FloatFormat, rank: number): void => {
      this.define(TypeKind.Float, name, layout, rank).format = format;
    };
    define("__bf16", half, BRAIN, -3);
    define("__fp16", half, HALF, -2.1);
    define("_Float16", half, HALF, -2);
    define("float", single, SINGLE, -1);
    define("_Float32", single, SINGLE, -0.9);
    define("_Float32x", double, DOUBLE, -0.1);
    define("double", double, double.bits === 32 ? SINGLE : DOUBLE, 0);
    define("_Float64", double, DOUBLE, 0.1);
    const isQuadruple = longDouble.format === QUADRUPLE;
    define("_Float64x", longDouble, longDouble.format, 0.9);
    define("long double", longDouble, longDouble.format, 1);
    define("_Float128", quadruple, QUADRUPLE, 2);
    define("_Decimal32", single, { radix: 10, precision: 7, largestExponent: 97 }, 3);
    define("_Decimal64", { bits: 64, alignment: 8 }, { radix: 10, precision: 16, largestExponent: 385 }, 4);
    define("_Decimal128", quadruple, { radix: 10, precision: 34, largestExponent: 6145 }, 5);
    this.byName.set("__float128", this.named(isQuadruple ? "long double" : "_Float128"));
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
    const isLoose = layout === this.target.double || layout === this.target.longLong;
    if (isLoose && this.target.underalignsMembers) type.traits = Trait.Underaligned;
    this.byName.set(name, type);
    return type;
  }
}

const COMPLEX = " _Complex";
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
  return type.kind === TypeKind.Integer && type.name.endsWith(")");
}
