static int table[3];

static int smallest(void)
{
	return -(-0x7fffffff - 1) + __builtin_warning(1, "asked for") + __builtin_warning(0, "not asked for");
}

/*
 * check-name: what folding warns of
 * check-command: sparse -vcompound $file
 *
 * check-error-start
folding/warnings.c:1:12: int static [toplevel] table[3]: compound size 12, alignment 4
folding/warnings.c:5:16: warning: constant integer operation overflow
folding/warnings.c:5:54: warning: asked for
 * check-error-end
 */
