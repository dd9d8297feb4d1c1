/** The functions that need no declaration. */
import { NO_POSITION } from "../lex/position.ts";
import type { Token } from "../lex/token.ts";
import type { Variable } from "../types/tree.ts";
import { Modifier, Type, TypeKind, viewOf } from "../types/type.ts";
import { labelled } from "./declared-types.ts";
import { newVariable } from "./names.ts";
import type { Entity, Unit } from "./unit.ts";

/**
 * From "result(parameters)" to the names, less `__builtin_`, that have that type. In those under "(...)" the
 * arguments decide the types: see `builtin-calls.ts`.
 */
const SIGNATURES: Readonly<Record<string, string>> = {
  "int(...)":
    "choose_expr constant_p safe_p warning classify_type fpclassify isfinite isinf isinf_sign isnan isnormal signbit " +
    "isgreater isgreaterequal isless islessequal islessgreater isunordered clzg ctzg popcountg",
  "bool(...)": "add_overflow sub_overflow mul_overflow add_overflow_p sub_overflow_p mul_overflow_p",
  "void()": "abort trap unreachable ia32_pause unwind_init cpu_init",
  "void(int)": "exit",
  "void(void *)": "free",
  "void(const void *,...)": "prefetch",
  "void(void *,void *)": "__clear_cache",
  "void(void *,size)": "bzero",
  "void(const void *,void *,size)": "bcopy",
  "long(long,long)": "expect",
  "long(long,long,double)": "expect_with_probability",
  "int()": "LINE",
  "int(int)": "abs ffs clrsb isdigit putchar tolower toupper",
  "int(long)": "ffsl clrsbl",
  "int(long long)": "ffsll clrsbll",
  "int(unsigned int)": "clz ctz parity popcount",
  "int(unsigned long)": "clzl ctzl parityl popcountl",
  "int(unsigned long long)": "clzll ctzll parityll popcountll",
  "long(long)": "labs",
  "long long(long long)": "llabs",
  "unsigned short(unsigned short)": "bswap16",
  "unsigned int(unsigned int)": "bswap32",
  "uint64(uint64)": "bswap64",
  "unsigned __int128(unsigned __int128)": "bswap128",
  "bool(int,int,int *)": "sadd_overflow ssub_overflow smul_overflow",
  "bool(long,long,long *)": "saddl_overflow ssubl_overflow smull_overflow",
  "bool(long long,long long,long long *)": "saddll_overflow ssubll_overflow smulll_overflow",
  "bool(unsigned int,unsigned int,unsigned int *)": "uadd_overflow usub_overflow umul_overflow",
  "bool(unsigned long,unsigned long,unsigned long *)": "uaddl_overflow usubl_overflow umull_overflow",
  "bool(unsigned long long,unsigned long long,unsigned long long *)": "uaddll_overflow usubll_overflow umulll_overflow",
  "float()": "huge_valf inff",
  "double()": "huge_val inf",
  "long double()": "huge_vall infl",
  "float(const char *)": "nanf nansf",
  "double(const char *)": "nan nans",
  "long double(const char *)": "nanl nansl",
  "float(float)": "fabsf sqrtf floorf ceilf",
  "double(double)": "fabs sqrt floor ceil",
  "long double(long double)": "fabsl sqrtl",
  "double(double,double)": "copysign pow fmin fmax",
  "float(float,float,float)": "fmaf",
  "double(double,double,double)": "fma",
  "long double(long double,long double,long double)": "fmal",
  "size()": "va_arg_pack_len",
  "size(const void *,int)": "object_size dynamic_object_size",
  "size(const char *)": "strlen",
  "size(const char *,size)": "strnlen",
  "size(const char *,const char *)": "strspn strcspn",
  "void *(size)": "alloca malloc",
  "void *(size,size)": "calloc",
  "void *(void *,size)": "realloc",
  "void *(void *)": "extract_return_addr frob_return_addr",
  "void *()": "thread_pointer",
  "void *(unsigned int)": "frame_address return_address",
  "void *(const void *,size,...)": "assume_aligned",
  "void *(const void *,int,size)": "memchr",
  "void *(void *,const void *,size)": "memcpy memmove mempcpy",
  "void *(void *,int,size)": "memset",
  "void *(void *,const void *,size,size)": "__memcpy_chk __memmove_chk __mempcpy_chk",
  "void *(void *,int,size,size)": "__memset_chk",
  "int(const void *,const void *,size)": "memcmp bcmp",
  "int(const char *)": "puts cpu_supports cpu_is",
  "int(const char *,const char *)": "strcmp strcasecmp",
  "int(const char *,const char *,size)": "strncmp strncasecmp",
  "int(const char *,...)": "printf",
  "int(char *,const char *,...)": "sprintf",
  "int(char *,size,const char *,...)": "snprintf",
  "int(const char *,void *)": "vprintf",
  "int(char *,const char *,void *)": "vsprintf",
  "int(char *,size,const char *,void *)": "vsnprintf",
  "int(char *,int,size,const char *,...)": "__sprintf_chk",
  "int(char *,size,int,size,const char *,...)": "__snprintf_chk",
  "int(char *,int,size,const char *,void *)": "__vsprintf_chk",
  "int(char *,size,int,size,const char *,void *)": "__vsnprintf_chk",
  "const char *()": "FILE FUNCTION",
  "char *(const char *)": "strdup",
  "char *(const char *,size)": "strndup",
  "char *(const char *,int)": "strchr strrchr index rindex",
  "char *(const char *,const char *)": "strstr strcasestr strpbrk",
  "char *(const char *,const char *,size)": "strnstr",
  "char *(char *,const char *)": "strcpy stpcpy strcat",
  "char *(char *,const char *,size)": "strncpy stpncpy strncat __strcpy_chk __stpcpy_chk __strcat_chk",
  "char *(char *,const char *,size,size)": "__strncpy_chk __stpncpy_chk __strncat_chk",
};

const OPERATIONS = ["add", "sub", "and", "or", "xor", "nand"];

/** As above, with whole names. `T` is what the first argument points to. */
const ATOMIC_SIGNATURES: Readonly<Record<string, string>> = {
  "T(T *,T,int)": `__atomic_exchange_n ${OPERATIONS.map((name) => `__atomic_${name}_fetch __atomic_fetch_${name}`).join(" ")}`,
  "T(T *,T,...)": `__sync_lock_test_and_set ${OPERATIONS.map((name) => `__sync_${name}_and_fetch __sync_fetch_and_${name}`).join(" ")}`,
  "T(T *,int)": "__atomic_load_n",
  "void(T *,T,int)": "__atomic_store_n",
  "void(T *,V *,int)": "__atomic_load __atomic_store",
  "void(T *,V *,V *,int)": "__atomic_exchange",
  "bool(T *,V *,T,bool,int,int)": "__atomic_compare_exchange_n",
  "bool(T *,V *,V *,bool,int,int)": "__atomic_compare_exchange",
  "bool(T *,T,T,...)": "__sync_bool_compare_and_swap",
  "T(T *,T,T,...)": "__sync_val_compare_and_swap",
  "void(T *,...)": "__sync_lock_release",
  "void(...)": "__sync_synchronize",
  "void(int)": "__atomic_thread_fence __atomic_signal_fence",
  "void(volatile void *,int)": "__atomic_clear",
  "bool(volatile void *,int)": "__atomic_test_and_set",
  "bool(size,const volatile void *)": "__atomic_always_lock_free __atomic_is_lock_free",
};

const NEVER_RETURNING = new Set(["__builtin_abort", "__builtin_exit", "__builtin_trap", "__builtin_unreachable"]);

function byName(table: Readonly<Record<string, string>>, prefix: string): [string, string][] {
  return Object.entries(table).flatMap(([signature, names]) =>
    names.split(" ").map((name): [string, string] => [prefix + name, signature]),
  );
}

export const BUILTIN_SIGNATURES: ReadonlyMap<string, string> = new Map([
  ...byName(SIGNATURES, "__builtin_"),
  ...byName(ATOMIC_SIGNATURES, ""),
]);

export function isBuiltin(variable: Variable): boolean {
  return variable.position === NO_POSITION;
}

/** `pointer` is the type of the first argument, for `T *`; `V *` points to the same without qualifiers. */
export function builtinType(unit: Unit, signature: string, pointer = unit.types.voidPointer): Type {
  const { types } = unit;
  const object = pointer.plain.target as Type;
  const aliases: Record<string, Type> = {
    size: types.size,
    uint64: types.integerOfWidth(64, false),
    T: object.plain,
    "T *": pointer.plain,
    "V *": types.pointerTo(object.plain),
  };
  const parse = (text: string): Type => {
    if (text in aliases || !text.endsWith(" *")) return aliases[text] ?? types.named(text);
    const modifiers =
      (text.includes("const") ? Modifier.Const : 0) | (text.includes("volatile") ? Modifier.Volatile : 0);
    return types.declaredPointer(viewOf(types.named(text.replace(/const |volatile | \*/g, "")), modifiers, ""));
  };
  const [result, list] = signature.slice(0, -1).split("(");
  const words = list.split(",").filter((word) => word !== "");
  const type = new Type(TypeKind.Function);
  type.target = parse(result);
  type.bits = 8;
  type.signature = { parameters: words.filter((word) => word !== "...").map(parse), variadic: words.includes("...") };
  return type;
}

export function builtinFunction(unit: Unit, token: Token): Entity | undefined {
  let entity = unit.builtins.get(token);
  const name = unit.text(token);
  const signature = entity === undefined ? BUILTIN_SIGNATURES.get(name) : undefined;
  if (signature !== undefined) {
    const modifiers =
      Modifier.Extern | Modifier.TopLevel | (NEVER_RETURNING.has(name) ? Modifier.NoReturn : Modifier.None);
    const type = labelled(unit, builtinType(unit, signature), token, modifiers);
    entity = { type, variable: newVariable(name, NO_POSITION, type, modifiers), value: undefined };
    unit.builtins.set(token, entity);
  }
  return entity;
}
