static inline unsigned long long low_bits(unsigned long long value, int count)
{
	return count >= 64 ? value : value & ((1ULL << count) - 1);
}

static inline int scaled(int value, int count)
{
	return value << count;
}

static unsigned long long guarded(unsigned long long value) { return low_bits(value, 64); }
static int too_far(int value) { return scaled(value, 32); }
static int backwards(int value) { return scaled(value, -3); }

/*
 * check-name: shift counts are judged after inlining, in live code only
 *
 * check-error-start
ir/shift-count.c:8:25: warning: shift too big (32) for type int
ir/shift-count.c:8:25: warning: shift count is negative (-3)
 * check-error-end
 */
