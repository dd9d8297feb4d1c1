import type { FloatFormat } from "../language/real.ts";
export interface ScalarLayout {
  readonly bits: number;
  /** In bytes. */
  readonly alignment: number;
}

export interface FloatLayout extends ScalarLayout {
  readonly format: FloatFormat;
}

export type StandardInteger =
  "short" | "unsigned short" | "int" | "unsigned int" | "long" | "unsigned long" | "long long" | "unsigned long long";

/** What the machine being compiled for decides about C's types. `char` and `short` have 8 and 16 bits. */
export interface Target {
  readonly architecture: string;
  readonly bigEndian: boolean;
  readonly charIsUnsigned: boolean;
  readonly int: ScalarLayout;
  readonly long: ScalarLayout;
  readonly longLong: ScalarLayout;
  readonly int128: ScalarLayout;
  readonly pointer: ScalarLayout;
  readonly double: ScalarLayout;
  readonly longDouble: FloatLayout;
  /** In bytes, as all alignments here: that of a `_BitInt` of more than 64 bits. */
  readonly wideBitIntAlignment: number;
  /** A vector is aligned to its size, up to this. */
  readonly strictestVectorAlignment: number;
  /** As on i386: some types of 8 bytes are aligned to 8 by themselves, but to 4 as members. */
  readonly underalignsMembers: boolean;
  /** As on Arm: the type of a bit-field without a name counts towards the alignment of its struct. */
  readonly alignsNamelessBitfields: boolean;
  /** `-fshort-enums`. */
  readonly hasShortEnums: boolean;
  /** `-fpack-struct`. */
  readonly packsRecords: boolean;
  /** `-fpack-struct=N`; 0 for no limit. */
  readonly defaultPacking: number;
  /** What `__attribute__((aligned))` means. */
  readonly maximumAlignment: number;
  readonly sizeType: StandardInteger;
  readonly pointerDifferenceType: StandardInteger;
  readonly wideCharType: StandardInteger;
  /** C declarations of the target's own builtin functions and types; read before each unit. */
  readonly builtinDeclarations: string;
  /** The names of its other builtin functions, whose types are not known. */
  readonly builtinNames: RegExp | undefined;
}
