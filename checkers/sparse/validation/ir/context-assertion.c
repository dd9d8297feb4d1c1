void lock(void) __attribute__((context(x, 0, 1)));
void unlock(void) __attribute__((context(x, 1, 0)));
void needs_lock(void) __attribute__((context(x, -1, 1)));

static void with(void)
{
	lock();
	needs_lock();
	unlock();
}

static void without(void)
{
	needs_lock();
}

/*
 * check-name: a negative count on entry asserts the count on exit
 *
 * check-error-start
ir/context-assertion.c:14:19: warning: context check failure
 * check-error-end
 */
