typedef void nothing;

int none(nothing)
{
	return none();
}

int empty()
{
	return 0;
}

int first(), second();
void takes(int (*callback)(name));
counter;
untyped(void);

int listed(given, forgotten)
	int given;
	int stray;
{
	return given + forgotten;
}

extern int external(void)
{
	return 0;
}

extern int initialised = 1;

int half_typed(int given, forgotten)
{
	return given + forgotten;
}

/*
 * check-name: functions without prototypes
 * check-command: sparse -Wno-decl $file
 *
 * check-error-start
declarations/old-style.c:8:11: warning: non-ANSI function declaration of function 'empty'
declarations/old-style.c:14:27: warning: identifier list not in definition
declarations/old-style.c:15:1: warning: 'counter' has implicit type
declarations/old-style.c:16:1: warning: 'untyped()' has implicit return type
declarations/old-style.c:19:9: warning: non-ANSI definition of function 'listed'
declarations/old-style.c:18:19: warning: missing type declaration for parameter 'forgotten'
declarations/old-style.c:20:13: warning: nonsensical parameter declaration 'stray'
declarations/old-style.c:25:12: warning: function 'external' with external linkage has definition
declarations/old-style.c:30:12: warning: symbol with external linkage has initializer
declarations/old-style.c:32:27: error: missing type declaration for parameter 'forgotten'
 * check-error-end
 */
