#define SELF SELF + 1
#define PING PONG
#define PONG PING
#define SAME(x) x
#define TIMES(a) a * NEXT
#define NEXT(a) TIMES(a)
#define MINUS -
SELF PING SAME(SAME)(1) SAME(SAME(2))
TIMES(2)(9)
-MINUS SAME(a)SAME(b)

/*
 * check-name: a macro does not expand inside itself
 * check-command: sparse -E $file
 *
 * check-output-start

SELF + 1 PING SAME(1) 2
2 * 9 * NEXT
- - a b
 * check-output-end
 */
