struct triple { int values[3]; };
enum colour { RED };
enum shape { ROUND };

static long convert(const int *source, unsigned *other, struct triple *first, enum colour colour)
{
	int *writable = source;
	const volatile void *anything = source;
	enum shape shape = colour;

	writable = other;
	writable = first;
	writable = 0;
	return first + 2 - first;
}

/*
 * check-name: what a pointer may gain and lose
 * check-command: sparse -Wtypesign -Wptr-subtraction-blows $file
 *
 * check-error-start
expressions/pointers.c:7:25: warning: incorrect type in initializer (different modifiers)
expressions/pointers.c:7:25:    expected int *writable
expressions/pointers.c:7:25:    got int const *source
expressions/pointers.c:9:28: warning: mixing different enum types:
expressions/pointers.c:9:28:    unsigned int enum colour
expressions/pointers.c:9:28:    unsigned int enum shape
expressions/pointers.c:11:18: warning: incorrect type in assignment (different signedness)
expressions/pointers.c:11:18:    expected int *writable
expressions/pointers.c:11:18:    got unsigned int *other
expressions/pointers.c:12:18: warning: incorrect type in assignment (different base types)
expressions/pointers.c:12:18:    expected int *writable
expressions/pointers.c:12:18:    got struct triple *first
expressions/pointers.c:13:20: warning: Using plain integer as NULL pointer
expressions/pointers.c:14:26: warning: potentially expensive pointer subtraction
expressions/pointers.c:14:26:     'struct triple' has a non-power-of-2 size: 12
 * check-error-end
 */
