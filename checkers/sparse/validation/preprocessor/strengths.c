#weak_define WEAK 1
#define WEAK 2
#weak_define WEAK 3
#strong_define STRONG 1
#define STRONG 2
#undef STRONG
#strong_undef NEVER
#define NEVER 1
#define __GNUC__ 99
WEAK STRONG NEVER __GNUC__
#define PLAIN 1
#define PLAIN  1
#pragma push_macro("PLAIN")
#define PLAIN 2
PLAIN
#pragma pop_macro("PLAIN")
PLAIN

/*
 * check-name: weak, strong and saved definitions
 * check-command: sparse -E $file
 *
 * check-output-start

2 1 NEVER 99
#pragma push_macro("PLAIN")
2
#pragma pop_macro("PLAIN")
1
 * check-output-end
 *
 * check-error-start
preprocessor/strengths.c:14:9: warning: preprocessor token PLAIN redefined
preprocessor/strengths.c:11:9: this was the original definition
 * check-error-end
 */
