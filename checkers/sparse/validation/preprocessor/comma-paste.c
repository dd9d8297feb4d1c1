#define LAST(first, ...) first, ## __VA_ARGS__
#define MORE(first, ...) first, ## __VA_ARGS__ ## s
LAST(a) LAST(a, b)
MORE(a, b)

/*
 * check-name: a comma is special only if nothing is pasted after the variadic argument
 * check-command: sparse -E $file
 *
 * check-output-start

a a, b
a, bs
 * check-output-end
 *
 * check-error-start
preprocessor/comma-paste.c:4:1: error: '##' failed: concatenation is not a valid token
 * check-error-end
 */
