#define TYPED(value, type) _Static_assert(_Generic(value, type: 1, default: 0), #value)

TYPED(2147483647, int);
TYPED(0x80000000, unsigned int);
TYPED(2147483648, long);
TYPED(1ULL, unsigned long long);
TYPED(0x1.8p1f, float);
TYPED('a', int);
_Static_assert(0b101 == 05 && '\x41' == 'A' && '\377' == -1, "values");
_Static_assert((int)0x1.8p1 == 3, "hexadecimal fractions");
_Static_assert(sizeof("a\0b" "\n") == 5 && sizeof(L"ab") == 12, "strings");

/*
 * check-name: constants have the values and types that C gives them
 * check-command: sparse -m64 -Wconstant-suffix $file
 *
 * check-error-start
parser/literals.c:5:1: warning: constant 2147483648 is so big it is long
 * check-error-end
 */
