/** The types of the functions that need no declaration. */
import { mathSignature } from "./math-builtins.ts";

/**
 * From "result(parameters)" to the names, less `__builtin_`, that have that type. In those under "(...)" the
 * arguments decide the types: see `evaluate/builtin-calls.ts`. `A` is the type of the first argument, which must be an
 * unsigned integer to be `U` and a signed one to be `S`; `E` is that of its lanes. A parameter with `?` may be left out.
 */
const SIGNATURES: Readonly<Record<string, string>> = {
  "int(...)":
    "choose_expr constant_p safe_p warning classify_type fpclassify isfinite isinf isinf_sign isnan isnormal signbit " +
    "isgreater isgreaterequal isless islessequal islessgreater isunordered issubnormal " +
    "iszero issignaling iseqsig isfpclass  has_attribute counted_by_ref infer_alloc_token complex tgmath shuffle " +
    "shufflevector convertvector bit_cast",
  "int(U,int?)": "clzg ctzg",
  "int(U)": "popcountg parityg",
  "int(S)": "clrsbg ffsg",
  "unsigned int(U)": [
    "leading_zeros leading_ones trailing_zeros trailing_ones first_leading_zero first_leading_one",
    "first_trailing_zero first_trailing_one count_zeros count_ones bit_width",
  ]
    .join(" ")
    .replace(/\w+/g, "stdc_$&"),
  "bool(U)": "stdc_has_single_bit",
  "U(U)": "stdc_bit_floor stdc_bit_ceil",
  "U(U,unsigned long long)": "stdc_rotate_left stdc_rotate_right",
  "A(A)": "assoc_barrier nondeterministic_value preserve_access_index unpredictable bswapg bitreverseg",
  "A(A,A?)": "speculation_safe_value",
  "A(A,void *)": "call_with_static_chain",
  "A(A,size)": "align_up align_down",
  "bool(A,size)": "is_aligned",
  "void(A,...)": "nontemporal_store clear_padding",
  "T(T *)": "nontemporal_load",
  "void(bool)": "assume",
  "bool(...)": "add_overflow sub_overflow mul_overflow add_overflow_p sub_overflow_p mul_overflow_p",
  "void()": "abort trap unreachable ia32_pause unwind_init cpu_init debugtrap",
  "void(int)": "exit _exit _Exit",
  "void(void *)": "free return stack_restore",
  "void(void *,int)": "longjmp",
  "int(void *)": "setjmp fflush",
  "int(void *,const char *,...)": "fprintf fscanf",
  "int(void *,int,const char *,...)": "__fprintf_chk",
  "int(int,const char *,...)": "__printf_chk",
  "int(void *,const char *,void *)": "vfprintf",
  "int(const char *,const char *,...)": "sscanf",

  "int(int,void *)": "fputc putc",
  "size(const void *,size,size,void *)": "fwrite",
  "void(const void *,...)": "prefetch",
  "void(void *,void *)": "__clear_cache",
  "void(void *,size)": "bzero",
  "void(const void *,void *,size)": "bcopy",
  "long(long,long)": "expect",
  "long(long,long,double)": "expect_with_probability",
  "int()": "LINE COLUMN flt_rounds",
  "int(int)":
    "abs ffs clrsb isdigit putchar tolower toupper toascii eh_return_data_regno isalnum isalpha isascii isblank " +
    "iscntrl isgraph islower isprint ispunct isspace isupper isxdigit",
  "int(long)": "ffsl clrsbl",
  "int(long long)": "ffsll clrsbll ffsimax clrsbimax",
  "int(unsigned int)": "clz ctz parity popcount",
  "int(unsigned long)": "clzl ctzl parityl popcountl",
  "int(unsigned long long)": "clzll ctzll parityll popcountll clzimax ctzimax parityimax popcountimax",
  "long(long)": "labs",
  "long long(long long)": "llabs imaxabs",
  "unsigned char(unsigned char)": "bitreverse8",
  "unsigned short(unsigned short)": "bswap16 bitreverse16",
  "unsigned int(unsigned int)": "bswap32 bitreverse32",
  "uint64(uint64)": "bswap64 bitreverse64",
  "uint64()": "readcyclecounter readsteadycounter",
  ...Object.fromEntries(
    Object.entries({ 8: "unsigned char", 16: "unsigned short", 32: "unsigned int", 64: "uint64" }).map(
      ([bits, type]) => [`${type}(${type},${type})`, `rotateleft${bits} rotateright${bits}`],
    ),
  ),
  ...Object.fromEntries(
    Object.entries({ b: "char", s: "short", "": "int", l: "long", ll: "long long" }).map(([suffix, type]) => [
      "X(X,X,X,X *)".replaceAll("X", `unsigned ${type}`),
      `addc${suffix} subc${suffix}`,
    ]),
  ),
  "unsigned __int128(unsigned __int128)": "bswap128",
  "bool(int,int,int *)": "sadd_overflow ssub_overflow smul_overflow",
  "bool(long,long,long *)": "saddl_overflow ssubl_overflow smull_overflow",
  "bool(long long,long long,long long *)": "saddll_overflow ssubll_overflow smulll_overflow",
  "bool(unsigned int,unsigned int,unsigned int *)": "uadd_overflow usub_overflow umul_overflow",
  "bool(unsigned long,unsigned long,unsigned long *)": "uaddl_overflow usubl_overflow umull_overflow",
  "bool(unsigned long long,unsigned long long,unsigned long long *)": "uaddll_overflow usubll_overflow umulll_overflow",

  "size()": "va_arg_pack_len",
  "size(const void *,int)": "object_size dynamic_object_size",
  "size(const char *)": "strlen",
  "size(const char *,size)": "strnlen",
  "size(const char *,const char *)": "strspn strcspn",
  "void *(size)": "alloca alloca_uninitialized malloc",
  "void *(size,size)": "calloc aligned_alloc alloca_with_align",
  "void *(void *,size)": "realloc",
  "void *(void *)": "extract_return_addr frob_return_addr",
  "void *()": "thread_pointer dwarf_cfa stack_address stack_save apply_args",
  "void *(unsigned int)": "frame_address return_address",
  "void *(const void *,size,...)": "assume_aligned",
  "void *(const void *,int,size)": "memchr",
  "void *(void *,const void *,size)": "memcpy memmove mempcpy",
  "void(void *,const void *,size)": "memcpy_inline",
  "void(void *,int,size)": "memset_inline",
  "void *(void *,int,size)": "memset",
  "void *(void *,const void *,size,size)": "__memcpy_chk __memmove_chk __mempcpy_chk",
  "void *(void *,int,size,size)": "__memset_chk",
  "int(const void *,const void *,size)": "memcmp bcmp",
  "int(const char *)": "puts cpu_supports cpu_is",
  "int(const char *,const char *)": "strcmp strcasecmp",
  "int(const char *,const char *,size)": "strncmp strncasecmp",
  "int(const char *,...)": "printf scanf",
  "int(char *,const char *,...)": "sprintf",
  "int(char *,size,const char *,...)": "snprintf",
  "int(const char *,void *)": "vprintf fputs",
  "int(char *,const char *,void *)": "vsprintf",
  "int(char *,size,const char *,void *)": "vsnprintf",
  "int(char *,int,size,const char *,...)": "__sprintf_chk",
  "int(char *,size,int,size,const char *,...)": "__snprintf_chk",
  "int(char *,int,size,const char *,void *)": "__vsprintf_chk",
  "int(char *,size,int,size,const char *,void *)": "__vsnprintf_chk",
  "const char *()": "FILE FILE_NAME FUNCTION",
  "char *(const char *)": "strdup",
  "char *(const char *,size)": "strndup",
  "char *(const char *,int)": "strchr strrchr index rindex",
  "char *(const char *,const char *)": "strstr strcasestr strpbrk",
  "char *(const char *,const char *,size)": "strnstr",
  "char *(char *,const char *)": "strcpy stpcpy strcat",
  "char *(char *,const char *,size)": "strncpy stpncpy strncat __strcpy_chk __stpcpy_chk __strcat_chk",
  "char *(char *,const char *,size,size)": "__strncpy_chk __stpncpy_chk __strncat_chk",
};

const OPERATIONS = ["add", "sub", "and", "or", "xor", "nand", "min", "max"];

/** As above, with whole names. `T` is what the first argument points to, and `V` the same without qualifiers. */
const ATOMIC_SIGNATURES: Readonly<Record<string, string>> = {
  "T(T *,T,int)": `__atomic_exchange_n __c11_atomic_exchange ${OPERATIONS.map((name) => `__atomic_${name}_fetch __atomic_fetch_${name} __c11_atomic_fetch_${name}`).join(" ")}`,
  "T(T *,T,...)": `__sync_lock_test_and_set __sync_swap ${OPERATIONS.map((name) => `__sync_${name}_and_fetch __sync_fetch_and_${name}`).join(" ")}`,
  "T(T *,int)": "__atomic_load_n __c11_atomic_load",
  "void(T *,T)": "__c11_atomic_init",
  "bool(T *,V *,T,int,int)": "__c11_atomic_compare_exchange_strong __c11_atomic_compare_exchange_weak",
  "bool(size)": "__c11_atomic_is_lock_free",
  "void(T *,T,int)": "__atomic_store_n __c11_atomic_store",
  "void(T *,V *,int)": "__atomic_load __atomic_store",
  "void(T *,V *,V *,int)": "__atomic_exchange",
  "bool(T *,V *,T,bool,int,int)": "__atomic_compare_exchange_n",
  "bool(T *,V *,V *,bool,int,int)": "__atomic_compare_exchange",
  "bool(T *,T,T,...)": "__sync_bool_compare_and_swap",
  "T(T *,T,T,...)": "__sync_val_compare_and_swap",
  "void(T *,...)": "__sync_lock_release",
  "void(...)": "__sync_synchronize",
  "void(int)": "__atomic_thread_fence __atomic_signal_fence __c11_atomic_thread_fence __c11_atomic_signal_fence",
  "void(T *,int)": "__atomic_clear",
  "bool(T *,int)": "__atomic_test_and_set",
  "bool(size,const volatile void *)": "__atomic_always_lock_free __atomic_is_lock_free",
};

function byName(table: Readonly<Record<string, string>>, prefix: string): [string, string][] {
  return Object.entries(table).flatMap(([signature, names]) =>
    names.split(" ").map((name): [string, string] => [prefix + name, signature]),
  );
}

const BY_NAME: ReadonlyMap<string, string> = new Map([
  ...byName(SIGNATURES, "__builtin_"),
  ...byName(ATOMIC_SIGNATURES, ""),
]);

/** Those that are too many to list. */
const FAMILIES: readonly (readonly [RegExp, string])[] = [
  [/^elementwise_\w+$/, "A(A,A?,A?)"],
  [/^reduce_\w+$/, "E(A)"],
];

export function builtinSignature(name: string): string | undefined {
  if (name.startsWith("__sync_")) return BY_NAME.get(name.replace(/_(?:[1248]|16)$/, ""));
  if (!name.startsWith("__builtin_")) return BY_NAME.get(name);
  const rest = name.slice("__builtin_".length);
  return BY_NAME.get(name) ?? mathSignature(rest) ?? FAMILIES.find(([names]) => names.test(rest))?.[1];
}
