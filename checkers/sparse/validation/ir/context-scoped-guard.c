static inline int take(void) { __context__(1); return 1; }
static inline void drop(int *held) { __context__(-1); }
void work(void);

static void guarded(void)
{
	for (int held __attribute__((cleanup(drop))) = take(); held; held = 0)
		work();
}

static void unguarded(void)
{
	for (int held = take(); held; held = 0)
		work();
}

/*
 * check-name: the counter leaves out a lock that a for's cleanup releases
 *
 * check-error-start
ir/context-scoped-guard.c:11:13: warning: context imbalance in 'unguarded' - wrong count at exit
 * check-error-end
 */
