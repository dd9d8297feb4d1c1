#define NOTHING
#define CALL(f, ...) f(0 __VA_OPT__(,) __VA_ARGS__)
#define GLUE(a, ...) a ## __VA_OPT__(b c) ## d
#define SHOW(...) #__VA_OPT__(got __VA_ARGS__)
#define COMMA(format, ...) f(format, ## __VA_ARGS__)
CALL(f) CALL(f, NOTHING) CALL(f, 1, 2)
GLUE(a) GLUE(a, 1)
SHOW() SHOW(1, 2)
COMMA(x) COMMA(x, y)
#define OPEN(...) __VA_OPT__(
#define NESTED(...) __VA_OPT__(__VA_OPT__())

/*
 * check-name: __VA_OPT__ with pasting and stringifying
 * check-command: sparse -E $file
 *
 * check-output-start

f(0) f(0) f(0 , 1, 2)
ad ab cd
"" "got 1, 2"
f(x) f(x, y)
 * check-output-end
 *
 * check-error-start
preprocessor/variadic-optional.c:10:19: error: unterminated __VA_OPT__
preprocessor/variadic-optional.c:11:32: error: __VA_OPT__ may not appear in a __VA_OPT__
 * check-error-end
 */
