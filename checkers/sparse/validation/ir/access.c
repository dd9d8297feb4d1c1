extern int pair[2], unsized[];

static int accesses(int index)
{
	int *last = &pair[1];

	pair[2] = unsized[9];
	if (sizeof(pair) > 64)
		return pair[16];
	return last[-2] + last[-1] + pair[index];
}

extern struct list { int count, items[]; } defined_elsewhere;

static int flexible(void)
{
	return defined_elsewhere.items[3];
}

/*
 * check-name: loads and stores outside an object
 *
 * check-error-start
ir/access.c:7:13: warning: invalid access past the end of 'pair' (8 8)
ir/access.c:10:16: warning: invalid access below 'pair' (-4 8)
 * check-error-end
 */
