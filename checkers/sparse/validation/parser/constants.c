static long long wide = 3000000000;
static unsigned long long wider = 18446744073709551615;
static int letters = 'ab' + '\400' + '\q' + '\x';
static int empty = '';
static int strange = 12z;
static int huge = 99999999999999999999;

/*
 * check-name: numbers and characters at fault
 * check-command: sparse -m32 $file
 *
 * check-error-start
parser/constants.c:3:48: warning: \x used with no following hex digits
parser/constants.c:1:25: warning: decimal constant 3000000000 is between LONG_MAX and ULONG_MAX. For C99 that means long long, C90 compilers are very likely to produce unsigned long (and a warning) here
parser/constants.c:2:35: warning: decimal constant 18446744073709551615 is too big for long long
parser/constants.c:3:22: warning: multi-character character constant
parser/constants.c:3:29: warning: octal escape sequence out of range
parser/constants.c:3:38: warning: unknown escape sequence: '\q'
parser/constants.c:4:20: error: empty character constant
parser/constants.c:5:22: error: constant 12z is not a valid number
parser/constants.c:6:19: error: constant 99999999999999999999 is too big even for unsigned long long
 * check-error-end
 */
