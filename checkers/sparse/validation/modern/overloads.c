#define IS(value, type) _Static_assert(_Generic((value), type: 1, default: 0), #value)
#define HOLDS(condition) _Static_assert(condition, #condition)

float rootf(float);
double root(double);
float _Complex crootf(float _Complex);
double _Complex croot(double _Complex);
#define ROOT(x) __builtin_tgmath(rootf, root, crootf, croot, x)
IS(ROOT(1.0f), float);
IS(ROOT(1), double);
IS(ROOT(1.0fi), float _Complex);

static inline int __attribute__((overloadable)) same(int x) { return x; }
static inline char *__attribute__((overloadable)) same(char *x) { return x; }
static double __attribute__((overloadable)) same(double x) { return x; }
IS(same((short)1), int);
IS(same(1.0f), double);

static char use(void)
{
	return same("text")[same(1)] + same(1, 2);
}

/*
 * check-name: overloadable and __builtin_tgmath choose by the arguments
 * check-command: sparse --arch=x86_64 $file
 *
 * check-error-start
modern/overloads.c:21:44: error: no overload of same takes these arguments
 * check-error-end
 */
