/* Floating, complex and vector arithmetic, and the builtins on numbers. */
#include <complex.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include "show.h"

#define PARTS(...) ({ long double complex both = (__VA_ARGS__); REAL(creall(both)); REAL(cimagl(both)); })

typedef int ints __attribute__((vector_size(16)));
typedef float floats __attribute__((vector_size(16)));
typedef unsigned char bytes __attribute__((vector_size(8)));
typedef double wide __attribute__((vector_size(32)));

static long double third = 1 / 3.0L, tiny = LDBL_TRUE_MIN;
static double complex unit = 1.5 - 2 * I;
static ints ones = { 1, 1, 1 };

static void reals(void)
{
	long double x = HIDDEN(0.1L);
	double nan = HIDDEN(NAN), infinite = HIDDEN(INFINITY);
	_Float128 quad = HIDDEN(1);
	_Float16 half = HIDDEN(0.3f);
	float single = HIDDEN(16777216.0f);

	REAL(third); REAL(tiny); REAL(x * 3 - LDBL_EPSILON); REAL(-x); REAL(x++); REAL(x /= 7); REAL((float)x); REAL(LDBL_MAX);
	REAL(quad / 3); INT(quad / 3 < third); REAL(quad + 0.1f128 - 1); REAL(half); REAL(single + 1); REAL(single * 0.1f); REAL(DBL_MIN);
	REAL(HIDDEN(UINT64_MAX)); REAL((float)HIDDEN(UINT64_MAX)); INT((uint64_t)HIDDEN(1.5e19)); INT((short)HIDDEN(-3.9));
	REAL((double)(HIDDEN((__int128)1) << 100)); INT((__int128)HIDDEN(1e30) % 1000003); INT((_Bool)HIDDEN(0.1));
	INT(nan == nan); INT(nan != nan); INT(!(nan < 1)); INT(!(x >= nan) + 1L); INT(nan ? 1 : 2); INT(!HIDDEN(-0.0));
	INT(isnan(nan)); INT(isinf(-infinite)); INT(isfinite(x)); INT(isnormal(HIDDEN(tiny))); INT(!!signbit(-x));
	INT(fpclassify(HIDDEN(1e-310))); INT(isless(single, infinite)); INT(isunordered(x, nan)); INT(islessgreater(nan, 1.0));
	REAL(fabsl(-x)); REAL(copysign(2, -infinite)); REAL(__builtin_sqrt(HIDDEN(2.0))); REAL(__builtin_fma(x, 3, 1));
}

static void complexes(void)
{
	double complex z = HIDDEN(3.0) + 4 * I, far = CMPLX(HIDDEN(INFINITY), 1);
	float complex f = z;
	long double complex l = unit;
	_Complex int whole = HIDDEN(2) + 3i;

	PARTS(z + unit); PARTS(z - unit); PARTS(z * unit); PARTS(z / unit); PARTS(-z); PARTS(~z); PARTS(conj(z));
	PARTS(f * f); PARTS(f / (f + 1)); PARTS(l * z); PARTS(1 / l); PARTS(2 - z); PARTS(z *= 2); PARTS(f += l); PARTS(z++);
	PARTS(far * 2); PARTS(HIDDEN(2) * far); PARTS(far / 2); PARTS(whole * whole - 1); PARTS(csqrt(z)); PARTS(cexpl(l));
	INT(z == unit); INT(z != 7 + 8 * I); INT(!z); INT(z && 1); INT((int)z); INT((_Bool)(z - 7)); REAL(cabsf(f));
	for (int part = -9; part < 9; part += 4)
		PARTS((1000 + 77i) / (whole + part));
	__imag__ z = 5;
	PARTS(HIDDEN(1) ? z : l); REAL(__real__ (z * z));
}

static void vectors(void)
{
	ints a = { HIDDEN(1), -2, 3, 4 }, b = a * 3 + ones, result;
	floats f = __builtin_convertvector(a, floats) / 4;
	bytes c = { 250, 1, 2, 3, HIDDEN(4) };
	wide w = { 1, 2, 3, HIDDEN(4) };

#define LANES(...) (result = (ints)(__VA_ARGS__), BYTES(result))
	LANES(b); LANES(b / a); LANES(b % 3); LANES(-a); LANES(~a); LANES(a << 2); LANES(b >> ones); LANES(a < b); LANES(f);
	LANES(f >= 0.5f); LANES(-f * f); LANES(a ^= b); LANES(a++); LANES(__builtin_shuffle(a, b));
	LANES(__builtin_shuffle(a, b, b)); LANES(__builtin_shufflevector(a, b, 7, 0, 5, 2)); LANES(HIDDEN(0) ? a : b);
	c += 10; w = w * w + 1; a[HIDDEN(2)] = 9;
	BYTES(c); BYTES(w); BYTES(a); INT((long)c); INT((a + b)[1]);
}

static void integers(void)
{
	unsigned bits = HIDDEN(0x00f01200u);
	long product;
	unsigned char small;
	__int128 big = HIDDEN((__int128)LONG_MAX) * 12345;

	INT(__builtin_clz(bits)); INT(__builtin_ctzll(bits)); INT(__builtin_popcount(bits)); INT(__builtin_parityl(bits));
	INT(__builtin_ffs(bits)); INT(__builtin_ffsl(HIDDEN(0))); INT(__builtin_clrsb(-bits)); INT(__builtin_bswap32(bits));
	INT(__builtin_bswap16(bits)); INT(__builtin_abs(-bits)); INT(__builtin_strlen(HIDDEN(&"four"[0])));
	INT(__builtin_mul_overflow(HIDDEN(LONG_MAX), -2, &product)); INT(product);
	INT(__builtin_add_overflow(HIDDEN(-1), 200u, &small)); INT(small); INT(__builtin_sub_overflow_p(bits, 1u << 30, 0u));
	INT(__builtin_smull_overflow(bits, bits, &product)); INT(big / 777); INT(big >> 70); INT(INT64_C(1) << HIDDEN((char)40));
	INT(HIDDEN(-7) / 2); INT(HIDDEN(-7) % 2); INT(small -= 300); INT(small /= -1); INT(HIDDEN(-1) < 0u);
}

int main(void)
{
	reals();
	complexes();
	vectors();
	integers();
}
