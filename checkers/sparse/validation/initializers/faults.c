struct inner { int first, second; };
struct outer { struct inner inner; int *pointer; };

static struct outer zero = { 0 };
static struct outer named = { .pointer = 0 };
static struct outer bare = { .inner = 1 };
static struct outer deep = { .inner.first = 1, 2 };
static struct inner braced = { { 1 } };
static int few[1] = { 1, 2, 3 };
static int defaults[] = { [0 ... 3] = 1, [2] = 2 };
static int literal[2] = (int[2]){ 1, 2 };
static int old[] = { [0] 1 };
static char grouped[] = ("text");
static char cramped[2] = "text";

static void copy(struct inner inner)
{
	struct inner same = inner;
	struct outer other = inner;
}

/*
 * check-name: initializers at fault
 * check-command: sparse -Wparen-string -Wpast-deep-designator $file
 *
 * check-error-start
initializers/faults.c:12:26: warning: obsolete array initializer, use C99 syntax
initializers/faults.c:5:42: warning: Using plain integer as NULL pointer
initializers/faults.c:6:31: warning: missing braces around initializer
initializers/faults.c:7:48: warning: advancing past deep designator
initializers/faults.c:8:32: warning: braces around scalar initializer
initializers/faults.c:9:26: warning: excessive elements in array initializer
initializers/faults.c:9:29: warning: excessive elements in array initializer
initializers/faults.c:13:26: warning: array initialized from parenthesized string constant
initializers/faults.c:14:26: warning: too long initializer-string for array of char
initializers/faults.c:19:30: error: invalid initializer
 * check-error-end
 */
