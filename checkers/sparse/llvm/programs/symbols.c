/* Linkage, inline functions, variable arguments and asm. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include "show.h"

extern int absent __attribute__((weak)), missing(void) __attribute__((weak));
#pragma weak missing_too
extern int missing_too;
static int referred(void) __attribute__((weakref("nowhere")));
int measure(const char *) __asm__("atoi");
static int target = 3;
extern int second_name __attribute__((alias("target")));
static int seven(void) { return 7; }
int also_seven(void) __attribute__((alias("seven")));
static const int first_row __attribute__((section("rows"), used)) = 4, second_row __attribute__((section("rows"), used)) = 5;
extern const int __start_rows[], __stop_rows[];

static void __attribute__((constructor(102))) later(void) { TEXT("later"); }
static void __attribute__((constructor(101))) sooner(void) { TEXT("sooner"); }
static void __attribute__((destructor)) last(void) { TEXT("last"); }

inline int twice(int x) { return 2 * x; }
extern int twice(int);
extern inline __attribute__((gnu_inline)) long labs(long x) { return x < 0 ? -x : x; }
static inline int count(void) { static int calls; return ++calls; }
static inline int factorial(int n) { return n ? n * factorial(n - 1) : 1; }

static double halve(double), halve();
static double old_style();
static double call_old_style(void) { return old_style('a', 1.5f) + halve(3); }
static double halve(double x) { return x / 2; }
static double old_style(c, f) char c; float f; { return c + f + sizeof f; }

struct mixed { double d; int i; };

static inline void print(const char *format, ...)
{
	va_list list, copy;

	va_start(list, format);
	va_copy(copy, list);
	vprintf(format, list);
	INT(va_arg(copy, int)); REAL(va_arg(copy, double)); REAL(va_arg(copy, long double)); TEXT(va_arg(copy, char *));
	INT(va_arg(copy, struct mixed).i); INT(va_arg(copy, int (*)(void))());
	va_end(copy);
	va_end(list);
}

__asm__(".text\n.globl from_assembler\nfrom_assembler: mov $42, %eax\nret");
int from_assembler(void);

static int assembler(int x)
{
	unsigned long low, high;
	int memory = 1, copy;
	_Bool carry;

	__asm__ volatile("" ::: "memory");
	__asm__("movl %eax, %eax");
	__asm__("addl %[step], %0" : "+r"(x) : [step] "i"(5) : "cc");
	__asm__("mulq %3" : "=a"(low), "=d"(high) : "0"(-1UL), "rm"((long)x));
	__asm__("addl $-1, %0; mov{l} %k3, %1" : "+m"(memory), "=&r"(copy), "=@ccc"(carry) : "r"(high));
	INT(low); INT(high); INT(memory); INT(copy); INT(carry);
	__asm__ goto("decl %0; jz %l[zero]; js %l3" : "+r"(x) : : : zero, negative);
	return x;
zero:	return 100 + x;
negative: return 200 + x;
}

static int compare(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }

int main(void)
{
	int (*volatile pointer)(int) = twice, numbers[] = { 3, 1, 2 }, scanned;
	int is_there = HIDDEN(0);

	INT(is_there && absent); INT(&absent != NULL); INT(missing ? missing() : 1); INT(is_there && missing_too); INT(!referred);
	target = 1; second_name = 2;
	INT(target); INT(measure("12")); INT(also_seven()); INT(__stop_rows - __start_rows);
	INT(pointer(2) + twice(3)); INT(labs(HIDDEN(-3))); count(); INT(count()); INT(factorial(HIDDEN(5))); REAL(call_old_style());
	print("%d %g %Lg %s\n", (char)1, 2.5f, 3.5L, "four", (struct mixed){ 5, 6 }, seven);
	INT(sizeof(va_list)); INT(from_assembler()); INT(assembler(-4)); INT(assembler(-9)); INT(assembler(9));
	qsort(numbers, 3, sizeof *numbers, compare);
	BYTES(numbers); INT(sscanf("17", "%d", &scanned)); INT(scanned); INT(div(17, 5).rem); INT(ldiv(17, 5).rem); TEXT(__func__);
}
