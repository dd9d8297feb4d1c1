typedef int length;

static int measure(int width)
{
	length outer = width;
	{
		int length = 2;

		outer = length * width;
	}
	for (length step = 0; step < 2; step++) {
		typedef char width;

		_Static_assert(sizeof(width) == 1, "the typedef hides the parameter");
	}
length:
	if (--outer > 100)
		goto length;
	return outer;
}

/*
 * check-name: a name is a type only where its typedef is in scope
 */
