/** The predefined macros and types under `--emit=llvm`, which are those of GCC where a check has those of sparse. */
import type { Options } from "../options/options.ts";
import { typeMacros } from "../targets/type-macros.ts";

/**
 * Variable arguments by the x86-64 convention; llvm/builtins.ts has these functions. `segment` makes the back end
 * refuse.
 */
export const COMPILED_MACROS = [
  "__builtin_va_list __builtin_sysv_va_list",
  "__builtin_va_start(list,...) __builtin_sysv_va_start(list)",
  "__builtin_c23_va_start __builtin_va_start",
  "__builtin_va_arg(list,...) ((void)0, *(__typeof__(__VA_ARGS__) *)__builtin_sysv_va_arg(list, (__typeof__(__VA_ARGS__) *)(void *)0))",
  "__builtin_va_copy(to,from) __builtin_sysv_va_copy(to, from)",
  "__builtin_va_end(list) ((void)(list))",
  "__builtin_FILE() __FILE__",
  "__builtin_FUNCTION() __func__",
  "__seg_fs __attribute__((segment))",
  "__seg_gs __attribute__((segment))",
];

export const COMPILED_DECLARATIONS = `
typedef struct __va_list_tag {
	unsigned int gp_offset, fp_offset;
	void *overflow_arg_area, *reg_save_area;
} __builtin_sysv_va_list[1];
extern void __builtin_sysv_va_start(struct __va_list_tag *);
extern void *__builtin_sysv_va_arg(struct __va_list_tag *, ...);
extern void __builtin_sysv_va_copy(struct __va_list_tag *, const struct __va_list_tag *);
`;

/** Whether `extern inline` means what it did before C99. */
export function hasGnuInlines({ standard, compilerFlags }: Pick<Options, "standard" | "compilerFlags">): boolean {
  return standard < 1999 || compilerFlags.includes("-fgnu89-inline");
}

/** Those for instruction sets are left out, so that programs keep to portable code. */
export function macrosOfCompiler(options: Options): string[] {
  return [
    hasGnuInlines(options) ? "__GNUC_GNU_INLINE__ 1" : "__GNUC_STDC_INLINE__ 1",
    ...['__VERSION__ "12.2.0"', "__ELF__ 1", "__USER_LABEL_PREFIX__", "__gnu_linux__ 1"],
    ...["__STDC_UTF_16__ 1", "__STDC_UTF_32__ 1", "__SIZEOF_FLOAT80__ 16", "__SIZEOF_FLOAT128__ 16"],
    ...[1, 2, 4, 8].map((size) => `__GCC_HAVE_SYNC_COMPARE_AND_SWAP_${size} 1`),
    ...typeMacros(options.target),
  ];
}
