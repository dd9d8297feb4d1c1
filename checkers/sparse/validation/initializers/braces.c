struct point { int x, y; };
struct path { char name[4]; struct point points[2]; };

static struct path loose = { "abc", 1, 2, { 3, 4 } };
static struct path cleared = { 0 };
static struct point extra = { 1, 2, 3 };
static char tight[3] = "abc";
static int counted[] = { [4] = 1, 2, [1 ... 2] = 3 };

_Static_assert(sizeof(counted) == 6 * sizeof(int), "the highest index gives the length");

/*
 * check-name: values find their members with and without braces
 * check-command: sparse -Winit-cstring $file
 *
 * check-error-start
initializers/braces.c:4:37: warning: missing braces around initializer
initializers/braces.c:4:37: warning: missing braces around initializer
initializers/braces.c:6:37: warning: excessive elements in struct or union initializer
initializers/braces.c:7:24: warning: too long initializer-string for array of char(no space for nul char)
 * check-error-end
 */
