void flush(void);
void optional(void) __attribute__((weak));
static char buffer[4];

static void slips(int flags, void *cursor)
{
	if (flags = 1)
		flags = !flags & 2;
	if ((flags = 2) && buffer)
		flags = sizeof(*cursor) + sizeof(_Bool);
	if (flush && optional)
		return flush();
}

/*
 * check-name: slips that compile
 * check-command: sparse -Waddress -Wpointer-arith -Wsizeof-bool -Wreturn-void $file
 *
 * check-error-start
expressions/suspicious.c:7:19: warning: assignment expression in conditional
expressions/suspicious.c:8:32: warning: dubious: !x & y
expressions/suspicious.c:9:28: warning: the address of an array will always evaluate as true
expressions/suspicious.c:10:25: warning: expression using sizeof(void)
expressions/suspicious.c:10:43: warning: expression using sizeof _Bool
expressions/suspicious.c:11:13: warning: the address of a function will always evaluate as true
expressions/suspicious.c:12:17: warning: returning void-valued expression
 * check-error-end
 */
