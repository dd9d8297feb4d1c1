static auto wide = 1L;
_Static_assert(sizeof(wide) == sizeof(long), "");

static long sum(void)
{
	register auto half = 0.5f;
	auto static count = 3;
	static auto int both = 4;

	_Static_assert(_Generic(half, float: 1, default: 0), "");
	return wide + half + count + both;
}

/*
 * check-name: auto infers a type beside another storage class
 * check-command: sparse -std=c23 $file
 *
 * check-error-start
c23/auto-with-storage.c:8:25: error: multiple storage classes
 * check-error-end
 */
