void lock(void) __attribute__((context(x, 0, 1)));
void unlock(void) __attribute__((context(x, 1, 0)));
void work(void);

static void leaks_on_one_path(int failed)
{
	lock();
	if (failed)
		return;
	unlock();
}

static void unlocks_twice(void)
{
	lock();
	unlock();
	unlock();
}

static void locks_in_a_loop(int count)
{
	while (count--)
		lock();
}

static void promises_to_lock(void) __attribute__((context(x, 0, 1)))
{
	work();
}

static void follows_the_default_last(int kind)
{
	switch (kind) {
	default:
		unlock();
		break;
	case 1:
		lock();
		break;
	}
	work();
}

/*
 * check-name: the first imbalance of each function is reported
 *
 * check-error-start
ir/context-imbalance.c:5:13: warning: context imbalance in 'leaks_on_one_path' - wrong count at exit
ir/context-imbalance.c:13:13: warning: context imbalance in 'unlocks_twice' - unexpected unlock
ir/context-imbalance.c:22:9: warning: context imbalance in 'locks_in_a_loop' - different lock contexts for basic block
ir/context-imbalance.c:26:13: warning: context imbalance in 'promises_to_lock' - wrong count at exit
ir/context-imbalance.c:41:9: warning: context imbalance in 'follows_the_default_last' - wrong count at exit
 * check-error-end
 */
