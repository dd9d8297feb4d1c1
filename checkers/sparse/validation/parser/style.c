static int limit;

static inline int unused(int count)
{
	count++;
	int limit = count;
	{
		int count = limit;

		do
			count--;
		while (count);
	}
	return limit;
}

/*
 * check-name: the checks of style look into unused inline functions too
 * check-command: sparse -Wshadow -Wdeclaration-after-statement -Wdo-while $file
 *
 * check-error-start
parser/style.c:6:9: warning: mixing declarations and code
parser/style.c:6:13: warning: symbol 'limit' shadows an earlier one
parser/style.c:1:12: originally declared here
parser/style.c:8:21: warning: symbol 'count' shadows an earlier one
parser/style.c:3:26: originally declared here
parser/style.c:11:25: warning: do-while statement is not a compound statement
 * check-error-end
 */
