int __proto__(int);
int __lookupGetter__(double);

static int call(void)
{
	return __proto__(1) + __lookupGetter__(1.0);
}

/*
 * check-name: a function named like a property of every JavaScript object is no builtin
 */
