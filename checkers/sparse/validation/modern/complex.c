#define IS(value, type) _Static_assert(_Generic((value), type: 1, default: 0), #value)
#define HOLDS(condition) _Static_assert(condition, #condition)

typedef _Complex float __attribute__((mode(TC))) widest;
HOLDS(sizeof(widest) == 32 && sizeof(_Complex) == 16 && sizeof(char _Complex) == 2);
IS(1 + 2.0fi, float _Complex);
IS(2i * 1.0L, long double _Complex);
HOLDS((1 + 2.0i) * (3 - 1.0i) == __builtin_complex(5.0, 5.0));
HOLDS(__imag__ ~(1 + 2i) == -2 && __builtin_cimag(3.0i) == 3);

static const double _Complex pair = { 1, 2 };

static double parts(double _Complex z, int *p)
{
	__real__ z = 1;
	z += pair;
	z++;
	if (z < 1)
		return __real__ p;
	return z ? __imag__ (z * z) : z % 2;
}

/*
 * check-name: complex numbers have their own types, parts and constants
 * check-command: sparse --arch=x86_64 $file
 *
 * check-error-start
modern/complex.c:18:15: error: incompatible types for operation (<):
modern/complex.c:18:15:    double _Complex [assigned] z
modern/complex.c:18:15:    int
modern/complex.c:19:24: error: incompatible type for operation (__real__):
modern/complex.c:19:24:    int *p
modern/complex.c:20:41: error: incompatible types for operation (%):
modern/complex.c:20:41:    double _Complex [assigned] z
modern/complex.c:20:41:    int
 * check-error-end
 */
