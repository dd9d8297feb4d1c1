typedef unsigned short __attribute__((bitwise)) big;
typedef unsigned short __attribute__((bitwise)) little;

static big mix(big first, little second, int plain)
{
	big masked = (first & ~first) | 0;

	masked = second;
	masked = first + 1;
	masked |= plain;
	masked <<= 1;
	plain = (int)first;
	plain = first == 0 || !second;
	masked = (big)plain;
	return (__attribute__((force)) big)plain;
}

/*
 * check-name: restricted integers allow only what keeps their byte order
 *
 * check-error-start
expressions/bitwise.c:8:16: warning: incorrect type in assignment (different base types)
expressions/bitwise.c:8:16:    expected restricted big [usertype] masked
expressions/bitwise.c:8:16:    got restricted little [usertype] second
expressions/bitwise.c:9:18: warning: restricted big degrades to integer
expressions/bitwise.c:9:16: warning: incorrect type in assignment (different base types)
expressions/bitwise.c:9:16:    expected restricted big [usertype] masked
expressions/bitwise.c:9:16:    got int
expressions/bitwise.c:10:16: warning: invalid assignment: |=
expressions/bitwise.c:10:16:    left side has type restricted big
expressions/bitwise.c:10:16:    right side has type int
expressions/bitwise.c:11:16: warning: bad assignment (<<=) to restricted big
expressions/bitwise.c:12:18: warning: cast from restricted big
expressions/bitwise.c:14:19: warning: cast to restricted big
 * check-error-end
 */
