extern int level;
unsigned int level;

static void convert(int *one, unsigned int *other, int **deep, unsigned int **deeper)
{
	one = other;
	deep = deeper;
}

static void call(int (*takes_int)(int), int (*takes_unsigned)(unsigned int))
{
	takes_int = takes_unsigned;
}

static long compare(char *text, unsigned char *bytes, signed char *small)
{
	return (text == small) + (text == bytes) + (text - bytes) + *(level ? text : bytes);
}

/*
 * check-name: signedness counts everywhere but in the target of an assigned pointer
 *
 * check-error-start
expressions/signedness.c:2:14: error: symbol 'level' redeclared with different type (different signedness):
expressions/signedness.c:2:14:    unsigned int [addressable] [toplevel] level
expressions/signedness.c:1:12: note: previously declared as:
expressions/signedness.c:1:12:    int extern [addressable] [toplevel] level
expressions/signedness.c:7:14: warning: incorrect type in assignment (different signedness)
expressions/signedness.c:7:14:    expected int **deep
expressions/signedness.c:7:14:    got unsigned int **deeper
expressions/signedness.c:12:19: warning: incorrect type in assignment (incompatible argument 1 (different signedness))
expressions/signedness.c:12:19:    expected int ( *takes_int )( ... )
expressions/signedness.c:12:19:    got int ( *takes_unsigned )( ... )
expressions/signedness.c:17:40: error: incompatible types in comparison expression (different signedness):
expressions/signedness.c:17:40:    char *
expressions/signedness.c:17:40:    unsigned char *
expressions/signedness.c:17:58: error: subtraction of different types can't work (different signedness)
expressions/signedness.c:17:77: error: incompatible types in conditional expression (different signedness):
expressions/signedness.c:17:77:    char *
expressions/signedness.c:17:77:    unsigned char *
 * check-error-end
 */
