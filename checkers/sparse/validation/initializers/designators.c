struct operations { int (*open)(void); int flags; } __attribute__((designated_init));
extern int variable;

static struct operations positional = { (void *)0, 1 };
static struct operations twice = { .flags = 1, .flags = 2 };
static int defaults[4] = { [0 ... 3] = -1, [2] = 7 };
static int *address = &variable + 1;
static int value = variable;

/*
 * check-name: designators that are needed, repeated or not constant
 * check-command: sparse -Wconstexpr-not-const $file
 *
 * check-error-start
initializers/designators.c:4:42: warning: in initializer for positional: positional init of field in struct operations, declared with attribute designated_init
initializers/designators.c:4:52: warning: in initializer for positional: positional init of field in struct operations, declared with attribute designated_init
initializers/designators.c:8:20: warning: non-constant initializer for static object
initializers/designators.c:5:37: warning: Initializer entry defined twice
initializers/designators.c:5:49:   also defined here
 * check-error-end
 */
