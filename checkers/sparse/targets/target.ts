export interface ScalarLayout {
  readonly bits: number;
  /** In bytes. */
  readonly alignment: number;
}

export type StandardInteger =
  "short" | "unsigned short" | "int" | "unsigned int" | "long" | "unsigned long" | "long long" | "unsigned long long";

/** What the machine being compiled for decides about C's types. `char`, `short` and `int` have 8, 16 and 32 bits. */
export interface Target {
  readonly architecture: string;
  readonly bigEndian: boolean;
  readonly charIsUnsigned: boolean;
  readonly intAlignment: number;
  readonly long: ScalarLayout;
  readonly longLong: ScalarLayout;
  readonly int128: ScalarLayout;
  readonly pointer: ScalarLayout;
  readonly double: ScalarLayout;
  readonly longDouble: ScalarLayout;
  /** In bytes: what `__attribute__((aligned))` means. */
  readonly maximumAlignment: number;
  readonly sizeType: StandardInteger;
  readonly pointerDifferenceType: StandardInteger;
  readonly wideCharType: StandardInteger;
  /** C declarations of the target's own builtin functions and types; read before each unit. */
  readonly builtinDeclarations: string;
}
