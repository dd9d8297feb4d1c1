struct pair { int left, right; };
int add(int left, int right);

static void misuse(const struct pair *pair, int number, char *text)
{
	pair->left = 1;
	number = pair->middle + 1;
	number = add(1);
	number = *number;
	number = text * 2;
	number = text == &number;
	if (*pair)
		return 1;
}

/*
 * check-name: each fault is reported once
 *
 * check-error-start
expressions/faults.c:6:13: error: assignment to const expression
expressions/faults.c:7:22: error: no member 'middle' in struct pair
expressions/faults.c:8:21: error: not enough arguments for function add
expressions/faults.c:9:18: error: cannot dereference this type
expressions/faults.c:10:23: error: incompatible types for operation (*):
expressions/faults.c:10:23:    char *text
expressions/faults.c:10:23:    int
expressions/faults.c:11:23: error: incompatible types in comparison expression (different type sizes):
expressions/faults.c:11:23:    char *
expressions/faults.c:11:23:    int *
expressions/faults.c:12:13: error: non-scalar type in conditional:
expressions/faults.c:12:13:    struct pair const
expressions/faults.c:13:24: error: return expression in void function
 * check-error-end
 */
