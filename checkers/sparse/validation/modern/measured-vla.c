static int only_measured(int n)
{
	return sizeof(char[n < 0]);
}

static int allocated(int n)
{
	char bytes[n];

	return sizeof(bytes);
}

/*
 * check-name: -Wno-vla-sizeof leaves the arrays that are allocated
 * check-command: sparse -Wno-vla-sizeof $file
 *
 * check-error-start
modern/measured-vla.c:8:20: warning: Variable length array is used.
 * check-error-end
 */
