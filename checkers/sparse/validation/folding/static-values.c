static int untouched = 7;
static int changed = 1;

static int first(void)
{
	return changed + untouched;
}

static inline void change(void)
{
	changed = 2;
}

static void second(void)
{
	change();
}

/*
 * check-name: a static that an inline function writes is no constant
 * check-command: test-linearize $file
 *
 * check-output-start
first:
.L0:
	<entry-point>
	load.32     %r1 <- 0[changed]
	add.32      %r2 <- %r1, $7
	ret.32      %r2


second:
.L2:
	<entry-point>
	store.32    $2 -> 0[changed]
	ret


 * check-output-end
 */
