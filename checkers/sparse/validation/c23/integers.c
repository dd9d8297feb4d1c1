enum flag : unsigned char { LOW = 1, HIGH = 255 };
_Static_assert(sizeof(enum flag) == 1 && sizeof(HIGH) == 1, "the fixed type");

typedef unsigned _BitInt(12) twelve;
_Static_assert(sizeof(twelve) == 2 && sizeof(_BitInt(65)) == 16, "sizes");
_Static_assert((twelve)((twelve)4095 + 1uwb) == 0, "no promotion");
_Static_assert(_Generic((twelve)1 + 1, int: 1, default: 0), "int is wider");

enum narrow : signed char { LARGE = 200 };

/*
 * check-name: enums with a fixed type, and _BitInt
 *
 * check-error-start
c23/integers.c:9:37: error: enumerator value 200 is outside the range of signed char
 * check-error-end
 */
