static int sum(int count)
{
	int total = 0;

	while (count--)
		total += count;
	return total;
}

/*
 * check-name: variables of a loop become phis
 * check-command: test-linearize -vir $file
 *
 * check-output-ignore
 * check-output-pattern(2): phi\\.32
 * check-output-excludes: load\\.
 * check-output-excludes: store\\.
 */
