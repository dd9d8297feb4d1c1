static inline unsigned char narrow(int value)
{
	return __builtin_constant_p(value) ? value : 0;
}

static inline int never_called(int *pointer)
{
	return pointer;
}

static inline int recurse(int depth)
{
	return depth ? recurse(depth - 1) : 0;
}

static int calls(int unknown)
{
	return narrow(unknown) + narrow(0x1ff) + (0 && never_called(&unknown)) + recurse(3);
}

/*
 * check-name: an inline function is checked with its arguments, and only if it is called
 *
 * check-error-start
folding/inlining.c:3:46: warning: cast truncates bits from constant value (1ff becomes ff)
 * check-error-end
 */
