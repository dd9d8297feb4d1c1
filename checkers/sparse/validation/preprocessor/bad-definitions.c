#warning take care
#define TIGHT+1
#add_include 1
#define OPEN(a
#define NAMELESS(,a)
#define TRAILING(a,)
#define RESERVED(__VA_ARGS__)
#define OPTIONAL(...) __VA_OPT__ a
#define SAME(a) a
#include <unclosed.h

/*
 * check-name: definitions and directives at fault
 * check-command: sparse -E $file
 *
 * check-output-start


 * check-output-end
 *
 * check-error-start
preprocessor/bad-definitions.c:1:2: warning: take care
preprocessor/bad-definitions.c:2:14: warning: no whitespace before object-like macro body
preprocessor/bad-definitions.c:3:2: warning: expected path string
preprocessor/bad-definitions.c:4:14: error: missing ')' in macro parameter list
preprocessor/bad-definitions.c:5:18: error: parameter name missing
preprocessor/bad-definitions.c:6:20: error: ")" may not appear in macro parameter list
preprocessor/bad-definitions.c:7:18: error: __VA_ARGS__ can only appear in the expansion of a C99 variadic macro
preprocessor/bad-definitions.c:8:23: error: __VA_OPT__ must be followed by an open parenthesis
preprocessor/bad-definitions.c:10:11: error: expected '>' at end of filename
 * check-error-end
 */
