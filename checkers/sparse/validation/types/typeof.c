#define __segment __attribute__((address_space(__seg_fs)))
#define __device __attribute__((noderef, address_space(__device)))
typedef unsigned __attribute__((bitwise)) wire;

static long __segment clock;
static short samples[8];

static wire keep(const volatile wire *source, long __device *port)
{
	__typeof_unqual__(*source) copy = *source;
	typeof(clock) *same_segment = &clock;
	typeof(*port) plain = 0, *ordinary = &plain;
	__auto_type first = samples;
	long *lost = &clock;

	_Static_assert(sizeof(first) == sizeof(short *), "an array decays");
	copy |= copy;
	return copy;
}

/*
 * check-name: what typeof, typeof_unqual and __auto_type keep
 *
 * check-error-start
types/typeof.c:14:23: warning: incorrect type in initializer (different address spaces)
types/typeof.c:14:23:    expected long *lost
types/typeof.c:14:23:    got long __seg_fs *
 * check-error-end
 */
