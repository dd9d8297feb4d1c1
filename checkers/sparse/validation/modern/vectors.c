#define IS(value, type) _Static_assert(_Generic((value), type: 1, default: 0), #value)
#define HOLDS(condition) _Static_assert(condition, #condition)

typedef int ints __attribute__((vector_size(16)));
typedef float floats __attribute__((mode(V4SF)));
typedef float pair __attribute__((ext_vector_type(2)));
typedef float triple __attribute__((ext_vector_type(3)));
typedef int odd __attribute__((vector_size(12)));

HOLDS(sizeof(triple) == 16 && _Alignof(pair) == 8);
HOLDS(sizeof(odd));

static floats good(ints i, floats f, triple t, pair p)
{
	ints table[2] = { { 1, 2 }, i };

	IS(f < 1, ints);
	IS((f * f)[0], float);
	IS(t.zx, pair);
	IS(__builtin_shufflevector(t, t, 0, 5), pair);
	i[1] = (~i << 2)[i[0]];
	t.zx += p > 0 ? p : 1;
	p = t.y;
	f = __builtin_ia32_addps(f, (floats)table[1]);
	return __builtin_shuffle(f, i) + __builtin_convertvector(i, floats) + __builtin_bit_cast(floats, i);
}

static void bad(ints i, floats f, pair p)
{
	f = i;
	f = f % f;
	i = i + 1.5;
	i = (ints)p;
	p.z = 0;
	i = __builtin_shufflevector(i, i, 8);
	if (i)
		return;
}

/*
 * check-name: vectors work lane by lane
 * check-command: sparse -fwarn-after-errors --arch=x86_64 $file
 *
 * check-error-start
modern/vectors.c:8:32: error: cannot apply vector_size(12) to int
modern/vectors.c:11:1: error: bad constant expression type
modern/vectors.c:30:11: warning: incorrect type in assignment (different base types)
modern/vectors.c:30:11:    expected __vector(4) float [usertype] f
modern/vectors.c:30:11:    got __vector(4) int [usertype] i
modern/vectors.c:31:15: error: incompatible types for operation (%):
modern/vectors.c:31:15:    __vector(4) float [usertype] f
modern/vectors.c:31:15:    __vector(4) float [usertype] f
modern/vectors.c:32:15: error: incompatible types for operation (+):
modern/vectors.c:32:15:    __vector(4) int [usertype] i
modern/vectors.c:32:15:    double
modern/vectors.c:33:14: error: cannot convert __vector(2) float to __vector(4) int
modern/vectors.c:34:10: error: no member 'z' in __vector(2) float
modern/vectors.c:35:43: error: a shuffle has no lane 8
modern/vectors.c:36:13: error: non-scalar type in conditional:
modern/vectors.c:36:13:    __vector(4) int [usertype] i
 * check-error-end
 */
