#define __nocast __attribute__((nocast))
#define __safe __attribute__((safe))

static long widen(int __nocast mode, int same, void *raw, int __nocast *modes)
{
	int __nocast *again = modes;
	int __nocast *from_raw = raw;

	same = mode;
	mode = 1L;
	return mode;
}

static int test(int *__safe sure, int *unsure)
{
	return !sure + (sure == unsure) + (unsure ? 1 : 0);
}

/*
 * check-name: nocast and safe
 *
 * check-error-start
expressions/nocast-safe.c:7:34: warning: implicit cast to nocast type
expressions/nocast-safe.c:10:16: warning: implicit cast to nocast type
expressions/nocast-safe.c:11:16: warning: implicit cast from nocast type
expressions/nocast-safe.c:16:16: warning: testing a 'safe expression'
expressions/nocast-safe.c:16:30: warning: testing a 'safe expression'
 * check-error-end
 */
