static void ends(int value, void *target)
{
	switch (value) {
	default:
	}
	switch (value)
		;
	goto *target;
	goto end;
end:
}

static void strays(int value)
{
	break;
	value++;
	__label__ late;
sizeof:
	;
}

/*
 * check-name: labels and jumps out of place
 *
 * check-error-start
parser/jumps.c:5:9: warning: statement expected after case label
parser/jumps.c:6:9: warning: switch with no cases
parser/jumps.c:11:1: warning: statement expected after label
parser/jumps.c:1:13: warning: function 'ends' has computed goto but no targets?
parser/jumps.c:15:9: error: break/continue not in iterator scope
parser/jumps.c:17:19: error: Expected ; at end of statement
parser/jumps.c:17:19: error: got late
parser/jumps.c:18:1: error: Trying to use reserved word 'sizeof' as identifier
parser/jumps.c:17:9: error: undefined identifier '__label__'
 * check-error-end
 */
