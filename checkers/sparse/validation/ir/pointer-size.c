static int *from_int(int n) { return (int *)n; }
static int *from_long(long n) { return (int *)n; }
static void *opaque(int n) { return (void *)n; }
static int to_int(int *p) { return (int)p; }
static _Bool to_bool(int *p) { return p; }

/*
 * check-name: casts between pointers and integers of another size
 * check-command: sparse -m64 $file
 *
 * check-error-start
ir/pointer-size.c:1:45: warning: non size-preserving integer to pointer cast
ir/pointer-size.c:4:41: warning: non size-preserving pointer to integer cast
 * check-error-end
 */
