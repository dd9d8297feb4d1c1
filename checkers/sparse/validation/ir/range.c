static void ranges(int unknown)
{
	int three = 1;

	three += 2;
	__range__(three, 0, 3);
	__range__(three, 4, 8);
	__range__(unknown, 0, 8);
	__range__(-1, -2, 8);
}

/*
 * check-name: __range__ holds only where it is proved, with the signs of its operands
 *
 * check-error-start
ir/range.c:7:9: warning: value out of range
ir/range.c:8:9: warning: value out of range
 * check-error-end
 */
