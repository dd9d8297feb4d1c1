static int same(int a, int b)
{
	return a + b < b + a;
}

static int not_a_number(double a)
{
	return a != a;
}

static int changes(volatile int *port)
{
	return *port == *port;
}

/*
 * check-name: a value compared with itself
 * check-command: sparse -Wtautological-compare $file
 *
 * check-error-start
ir/self-comparison.c:3:28: warning: self-comparison always evaluates to false
 * check-error-end
 */
