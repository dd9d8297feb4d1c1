int stored_then_read(int x)
{
	return (x = 7) ? x : 1;
}

/*
 * check-name: the effects of a condition come before the side that it chooses
 * check-command: test-linearize -Wno-decl $file
 *
 * check-output-ignore
 * check-output-returns: 7
 */
