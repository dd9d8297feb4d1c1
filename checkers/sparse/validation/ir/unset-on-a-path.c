int next(void);

static int last_odd(int count)
{
	int kept[1];

	while (count--) {
		int value = next();

		if (value & 1)
			kept[0] = value;
	}
	return kept[0];
}

/*
 * check-name: a value stored on only some paths is not taken for the only one
 * check-command: test-linearize -vir $file
 *
 * check-output-ignore
 * check-output-contains: phi\\.32
 * check-output-excludes: load\\.
 */
