#define SAME(x) x
#define ONE 1
SAME(a
#ifdef MISSING
#undef ONE
#else
#define TWO 2
#endif
#if ONE
#endif
)
SAME(b
#if ONE
#endif
)

/*
 * check-name: directives among arguments are reported until one expands a macro
 * check-command: sparse -E -pedantic $file
 *
 * check-output-start

a
b
 * check-output-end
 *
 * check-error-start
preprocessor/directives-in-arguments.c:4:1: warning: directive in macro's argument list
preprocessor/directives-in-arguments.c:6:1: warning: directive in macro's argument list
preprocessor/directives-in-arguments.c:7:1: warning: directive in macro's argument list
preprocessor/directives-in-arguments.c:8:1: warning: directive in macro's argument list
preprocessor/directives-in-arguments.c:9:1: warning: directive in macro's argument list
preprocessor/directives-in-arguments.c:13:1: warning: directive in macro's argument list
 * check-error-end
 */
