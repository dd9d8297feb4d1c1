void lock(void) __attribute__((context(0, 1)));
void unlock(void) __attribute__((context(1, 0)));
int next(void);

static int balanced(void)
{
outer:
	while (next()) {
		lock();
	inner:
		switch (int kind = next(); kind & 3) {
		case 0:
			while (next())
				if (int last = next())
					break inner;
				else if (long more = last + kind; more > 1) {
					unlock();
					continue outer;
				}
		}
		unlock();
	}
	return 0;
}

static void leaks(void)
{
outer:
	while (next()) {
		lock();
		while (next())
			break outer;
		unlock();
	}
}

/*
 * check-name: named loops, and declarations in if and switch
 * check-command: sparse -Wcontext $file
 *
 * check-error-start
modern/statements.c:29:9: warning: context imbalance in 'leaks' - wrong count at exit
 * check-error-end
 */
