void lock(void) __attribute__((context(x, 0, 1)));
void unlock(void) __attribute__((context(x, 1, 0)));
void panic(void) __attribute__((noreturn));
int attempt(void);

#define try_lock() (attempt() ? ({ __context__(x, 1); 1; }) : 0)

static inline _Bool try_twice(void)
{
	return try_lock() || try_lock();
}

static void after_a_try(void)
{
	if (!try_lock())
		return;
	unlock();
}

static void through_a_variable(void)
{
	int taken = try_lock();

	if (taken)
		unlock();
}

static void through_an_inline_function(void)
{
	if (try_twice())
		unlock();
}

static void never_returns(int broken)
{
	lock();
	if (broken)
		panic();
	unlock();
}

static void in_dead_code(void)
{
	int debug = 1;

	debug--;
	if (debug)
		lock();
}

static void hands_back(void) __attribute__((context(x, 1, 1)))
{
	unlock();
	lock();
}

/*
 * check-name: paths that cannot be taken cause no imbalance
 */
