static int spare(int count)
{
unused:
	return ({ __label__ again; again: if (--count) goto again; count; });
}

static void intrude(void)
{
	goto inside;
	({ inside: 0; });
	goto nowhere;
}

/*
 * check-name: labels that are unused, missing or out of reach
 *
 * check-error-start
parser/labels.c:3:1: warning: unused label 'unused'
parser/labels.c:9:9: error: label 'inside' used outside statement expression
parser/labels.c:10:12:    label 'inside' defined here
parser/labels.c:11:9: error: label 'nowhere' was not declared
 * check-error-end
 */
