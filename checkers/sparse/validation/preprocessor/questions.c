#if __has_include("questions.c") && !__has_include(<no/such.h>)
include
#endif
__has_attribute(packed) __has_attribute(__noderef__) __has_attribute(nonsense)
__has_builtin(__builtin_expect) __has_builtin(__builtin_nonsense)
__has_c_attribute(nodiscard) __has_c_attribute(gnu::packed) __has_c_attribute(other::packed)
__has_extension(c_static_assert) __has_feature(c_static_assert)
__has_attribute(1)

/*
 * check-name: the __has_ macros
 * check-command: sparse -E $file
 *
 * check-output-start

include
1 1 0
1 0
202003L 1 0
1 0
0
 * check-output-end
 *
 * check-error-start
preprocessor/questions.c:8:1: error: identifier expected
 * check-error-end
 */
