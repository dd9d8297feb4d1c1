/* Variable-length arrays, computed goto, statement expressions, cleanup and switch. */
#include <alloca.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include "show.h"

static void leave(int *held) { INT(*held); }
static inline void leave_inline(int *held) { if (*held) INT(-*held); }
#define HELD(name, value) int name __attribute__((cleanup(leave))) = (value)

static int cleanups(int way)
{
	HELD(outer, 100 + way);
	for (HELD(counter, 0); counter < 3; counter++) {
		int inner __attribute__((cleanup(leave_inline))) = 10 + counter;
		if (way == 0) continue;
		if (way == 1) break;
		if (way == 2) goto out;
		if (way == 3) return outer++;
	}
	INT(({ HELD(last, 7); last + 1; }));
out:
	return -1;
}

static long sum(int rows, int columns, int matrix[rows][columns++])
{
	long total = columns;

	columns = 0;
	for (int row = 0; row < rows; row++)
		for (unsigned column = 0; column < sizeof matrix[0] / sizeof(int); column++)
			total += matrix[row][column] * (row + 1);
	return total;
}

static inline int inlined_array(int length) { char room[length]; length = 0; return sizeof room; }

static void arrays(int n)
{
	int matrix[n][n + 1], (*row)[n + 1] = matrix;
	typedef char line[n++];
	line first, second[2];
	_Alignas(64) char aligned[n];

	n = 0;
	for (int index = 0; index < 12; index++)
		matrix[index / 4][index % 4] = index;
	INT(sizeof matrix); INT(sizeof first); INT(sizeof second); INT(sizeof(line)); INT(sizeof(int[++n]));
	INT((*row++)[1]); INT((*++row)[1]); INT(row - matrix); INT(sizeof *row--); INT(row[0][2]);
	INT(((int (*)[++n])matrix)[2][1]); INT(n); INT((unsigned long)HIDDEN(&aligned[0]) % 64);
	INT(sum(3, 4, matrix)); INT(inlined_array(3) + inlined_array(n));
	/* Each would overflow the stack if it kept its room. */
	for (int turn = 0; turn < 5000; turn++) {
		char room[HIDDEN(10000)];
		memset(HIDDEN(&room[0]), turn, 8);
		if (turn & 1) continue;
	}
	n = 0;
again:;
	char room[HIDDEN(10000)];
	*HIDDEN(&room[0]) = 1;
	if (++n < 5000) goto again;
}

static inline int interpret(const char *code)
{
	static void *const table[] = { &&add, &&twice, &&stop };
	static const int offsets[] = { 0, &&twice - &&add, &&stop - &&add };
	int value = 0;

	goto *table[*code++ - '0'];
add:	value++;
	goto *table[*code++ - '0'];
twice:	value *= 2;
	goto *(&&add + offsets[*code++ - '0']);
stop:	return value;
}

static int classify(long value)
{
	switch (value) {
	case -5 ... 5: return 1;
	case 1L << 40: value = 2; /* falls through */
	default: if (value & 1) case 100: return 3;
	case 1000 ... 1L << 33: return value == 2 ? 4 : 5;
	}
}

static jmp_buf back;
static void jump(int value) { longjmp(back, value); }
static void stop_at_zero(int divisor) { if (divisor == 0) jump(9); }

static int guarded(int flag, int dividend, int divisor)
{
	if (flag) { stop_at_zero(divisor); return dividend / divisor + 1; }
	stop_at_zero(divisor);
	return dividend / divisor;
}

int main(void)
{
	static const long values[] = { -6, -5, 5, 7, 100, 1L << 33, 1L << 40 };
	volatile int turns = 0;
	int least = HIDDEN(-2147483647 - 1), count = HIDDEN(40), effects = 0;

	for (int way = 0; way < 5; way++)
		INT(cleanups(way));
	arrays(HIDDEN(3));
	TEXT(strcpy(alloca(count), "on the stack"));
	INT(interpret("001012") + interpret("02"));
	for (int index = 0; index < 7; index++)
		INT(classify(values[index]));
	INT(({ __label__ done; int found = 0; for (;; found++) if (found == 4) goto done; done: found; }));
	INT(HIDDEN(0) ?: HIDDEN(6) ?: 7);
	INT(count < 32 && 1 << count); INT(count < 0 ? least / -1 : 3);
	INT(__builtin_expect(count, effects++)); INT(effects);
	if (setjmp(back) < 3)
		jump(++turns);
	INT(turns);
	if (!setjmp(back))
		INT(guarded(HIDDEN(1), HIDDEN(1), HIDDEN(0)));
}
