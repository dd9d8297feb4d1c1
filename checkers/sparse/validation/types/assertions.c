#define WHOLE(text) _Static_assert(__builtin_strlen(text) + 1 == sizeof(text), "a zero within")

WHOLE("one" "two");

static inline void unused(long wide)
{
	__auto_type copy = wide;
	char word[] = "four";

	_Static_assert(sizeof(word) == 5, "the length comes from the initializer");
	_Static_assert(sizeof(copy) == 1, "too wide");
}

/*
 * check-name: assertions hold in unused functions, and see their locals
 *
 * check-error-start
types/assertions.c:11:37: error: static assertion failed: "too wide"
 * check-error-end
 */
