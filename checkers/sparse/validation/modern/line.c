#define IS(value, type) _Static_assert(_Generic((value), type: 1, default: 0), #value)
#define HOLDS(condition) _Static_assert(condition, #condition)

#define BASE 500
#line BASE "grammar.y"
HOLDS(__LINE__ == 500 && sizeof __FILE__ == sizeof "grammar.y");
#if 0
#line 1
#endif
#line 7 /* two
	lines */
HOLDS(__LINE__ == 7 && sizeof __FILE__ == sizeof "grammar.y");
# 40 "sub/a.h" 1 3

HOLDS(__LINE__ == 41 && sizeof __FILE_NAME__ == sizeof "a.h");
static int *misplaced = 1;

/*
 * check-name: #line and line markers change __LINE__ and __FILE__, but not where a diagnostic is
 * check-command: sparse $file
 *
 * check-error-start
modern/line.c:16:25: warning: incorrect type in initializer (different base types)
modern/line.c:16:25:    expected int *static [toplevel] misplaced
modern/line.c:16:25:    got int
 * check-error-end
 */
