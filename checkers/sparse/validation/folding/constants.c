static _Bool constants(unsigned char *byte)
{
	*byte = -1;
	*byte = 0x180;
	*byte = 1 ? 2 : 0x300;
	*byte = 1 / 0;
	return 22;
}

/*
 * check-name: faults in constants
 *
 * check-error-start
folding/constants.c:4:17: warning: cast truncates bits from constant value (180 becomes 80)
folding/constants.c:6:19: warning: division by zero
 * check-error-end
 */
