import type { SpellingTable, Token } from "../lex/token.ts";

/** Those up to `LastSpecifier` can begin a declaration. */
export const enum Keyword {
  None,
  Typedef,
  Extern,
  Static,
  Auto,
  Register,
  ThreadLocal,
  Constexpr,
  Inline,
  NoReturn,
  Const,
  Volatile,
  Restrict,
  Atomic,
  /** `__seg_fs` and `__seg_gs`, which are address spaces. */
  Segment,
  /** Clang's `_Nullable` and the like, which make no other type. */
  Nullability,
  Alignas,
  Attribute,
  Void,
  Char,
  Short,
  Int,
  Long,
  Signed,
  Unsigned,
  Float,
  Double,
  Int128,
  Complex,
  /** A keyword that is a whole type by itself; see `NAMED_TYPES`. */
  NamedType,
  BitInt,
  AutoType,
  Struct,
  Union,
  Enum,
  Typeof,
  TypeofUnqual,
  LastSpecifier = TypeofUnqual,
  StaticAssert,
  If,
  Else,
  Switch,
  Case,
  Default,
  For,
  While,
  Do,
  Goto,
  Break,
  Continue,
  Return,
  Context,
  Range,
  LocalLabel,
  Sizeof,
  SizeofPointer,
  Alignof,
  Countof,
  /** `_Maxof` and `_Minof`. */
  Extreme,
  /** `__real__` and `__imag__`. */
  Part,
  /** A builtin function that takes a type or an attribute. */
  TypedBuiltin,
  Generic,
  Offsetof,
  TypesCompatible,
  Asm,
}

/** From a keyword to the name of the builtin type that it stands for, where that is another. */
export const NAMED_TYPES: Readonly<Record<string, string>> = {
  _Bool: "bool",
  bool: "bool",
  __int128_t: "__int128",
  __uint128_t: "unsigned __int128",
  __builtin_va_list: "void *",
  __builtin_ms_va_list: "void *",
  __float80: "long double",
  __ibm128: "long double",
};

const RESERVED: readonly (readonly [Keyword, string])[] = [
  [Keyword.Typedef, "typedef"],
  [Keyword.Extern, "extern"],
  [Keyword.Static, "static"],
  [Keyword.Auto, "auto"],
  [Keyword.Register, "register"],
  [Keyword.ThreadLocal, "_Thread_local __thread"],
  [Keyword.Inline, "inline __inline __inline__"],
  [Keyword.NoReturn, "_Noreturn"],
  [Keyword.Const, "const __const __const__"],
  [Keyword.Volatile, "volatile __volatile __volatile__"],
  [Keyword.Restrict, "restrict __restrict __restrict__"],
  [Keyword.Atomic, "_Atomic"],
  [Keyword.Alignas, "_Alignas"],
  [Keyword.Attribute, "__attribute__ __attribute"],
  [Keyword.Void, "void"],
  [Keyword.Char, "char"],
  [Keyword.Short, "short"],
  [Keyword.Int, "int"],
  [Keyword.Long, "long"],
  [Keyword.Signed, "signed __signed __signed__"],
  [Keyword.Unsigned, "unsigned"],
  [Keyword.Float, "float"],
  [Keyword.Double, "double"],
  [Keyword.Int128, "__int128"],
  [Keyword.Complex, "_Complex __complex __complex__ _Imaginary"],
  [Keyword.NamedType, "_Bool __int128_t __uint128_t __builtin_va_list __builtin_ms_va_list"],
  [Keyword.BitInt, "_BitInt"],
  [Keyword.AutoType, "__auto_type"],
  [Keyword.Struct, "struct"],
  [Keyword.Union, "union"],
  [Keyword.Enum, "enum"],
  [Keyword.Typeof, "typeof __typeof __typeof__"],
  [Keyword.TypeofUnqual, "__typeof_unqual __typeof_unqual__"],
  [Keyword.StaticAssert, "_Static_assert"],
  [Keyword.If, "if"],
  [Keyword.Else, "else"],
  [Keyword.Switch, "switch"],
  [Keyword.Case, "case"],
  [Keyword.Default, "default"],
  [Keyword.For, "for"],
  [Keyword.While, "while"],
  [Keyword.Do, "do"],
  [Keyword.Goto, "goto"],
  [Keyword.Break, "break"],
  [Keyword.Continue, "continue"],
  [Keyword.Return, "return"],
  [Keyword.Context, "__context__"],
  [Keyword.Range, "__range__"],
  [Keyword.LocalLabel, "__label__"],
  [Keyword.Sizeof, "sizeof"],
  [Keyword.SizeofPointer, "__sizeof_ptr__"],
  [Keyword.Alignof, "_Alignof __alignof __alignof__"],
  [Keyword.Countof, "_Countof"],
  [Keyword.Extreme, "_Maxof _Minof"],
  [Keyword.Part, "__real __real__ __imag __imag__"],
  [Keyword.TypedBuiltin, "__builtin_bit_cast __builtin_classify_type __builtin_convertvector __builtin_has_attribute"],
  [Keyword.Generic, "_Generic"],
  [Keyword.Offsetof, "__builtin_offsetof"],
  [Keyword.TypesCompatible, "__builtin_types_compatible_p"],
  [Keyword.Asm, "__asm __asm__"],
];

/** Older programs and C libraries declare these names themselves, so they are keywords only until one does. */
const YIELDING: readonly (readonly [Keyword, string])[] = [
  [Keyword.ThreadLocal, "thread_local"],
  [Keyword.Constexpr, "constexpr"],
  [Keyword.Alignas, "alignas"],
  [
    Keyword.NamedType,
    "bool _Float16 _Float32 _Float32x _Float64 _Float64x _Float128 _Decimal32 _Decimal64 _Decimal128",
  ],
  [Keyword.NamedType, "__bf16 __fp16 __float80 __float128 __ibm128"],
  [Keyword.Segment, "__seg_fs __seg_gs"],
  [Keyword.Nullability, "_Nonnull _Nullable _Nullable_result _Null_unspecified"],
  [Keyword.TypeofUnqual, "typeof_unqual"],
  [Keyword.StaticAssert, "static_assert"],
  [Keyword.Alignof, "alignof"],
  [Keyword.Asm, "asm"],
];

/** Added to the keyword of a word in `YIELDING`. */
export const YIELDS = 128;

/** The keyword of each token, which is `None` beyond the end of the table too. */
export function keywordTable(spellings: SpellingTable): Uint8Array {
  const entries = (words: typeof RESERVED, mark: number): [Token, number][] =>
    words.flatMap(([keyword, texts]) =>
      texts.split(" ").map((text): [Token, number] => [spellings.identifier(text), keyword + mark]),
    );
  const all = [...entries(RESERVED, 0), ...entries(YIELDING, YIELDS)];
  const table = new Uint8Array(Math.max(...all.map(([token]) => token)) + 1);
  for (const [token, keyword] of all) table[token] = keyword;
  return table;
}
