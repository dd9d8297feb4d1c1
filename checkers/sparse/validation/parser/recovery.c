static int first(int count)
{
	int total = (count + 1;

	total += count count;
	return total;
}

static int second(void)
{
	return missing;
}

/*
 * check-name: parsing goes on after a syntax error
 *
 * check-error-start
parser/recovery.c:3:31: error: Expected ) in expression
parser/recovery.c:3:31: error: got ;
parser/recovery.c:5:24: error: Expected ; at end of statement
parser/recovery.c:5:24: error: got count
parser/recovery.c:11:16: error: undefined identifier 'missing'
 * check-error-end
 */
