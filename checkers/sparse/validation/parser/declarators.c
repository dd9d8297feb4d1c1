#define SAME(a, b) _Static_assert(__builtin_types_compatible_p(a, b), #a)

typedef void handler(int);
extern void (*install(int number, void (*action)(int)))(int);
extern char *(*table[3])[5];

SAME(typeof(install(0, (void *)0)), handler *);
SAME(typeof(**table[0]), char *);
SAME(long unsigned int long, unsigned long long);
_Static_assert(sizeof(*table[0]) == 5 * sizeof(char *), "an array of pointers");
_Static_assert(!__builtin_types_compatible_p(char, signed char), "three character types");

/*
 * check-name: declarators nest from the name outward
 */
