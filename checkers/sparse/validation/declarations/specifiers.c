static const const int twice;
static inline inline void repeated(void) {}
static int __attribute__((noderef)) __attribute__((noderef)) *guarded;
static int novel __attribute__((no_such_thing));
union any { int *number; } __attribute__((transparent_union));
union fields { int number; } __attribute__((designated_init));
static int size = sizeof(static int *);
static _Alignas(3) int odd;
int *;

static extern int two_classes;
register __thread int fast;
static long struct mixed;
static void nothing;
static int narrow __attribute__((mode(XX)));
static float real __attribute__((mode(SI)));
static int __attribute__((address_space(1), address_space(2))) *both;
typedef int __attribute__((address_space(1))) far_int;
static far_int __attribute__((address_space(2))) *farther;

/*
 * check-name: specifiers and attributes at fault
 * check-command: sparse -Wunknown-attribute -Wtransparent-union $file
 *
 * check-error-start
declarations/specifiers.c:1:20: warning: duplicate const
declarations/specifiers.c:2:22: warning: duplicate inline
declarations/specifiers.c:3:59: warning: duplicate [noderef]
declarations/specifiers.c:4:33: warning: unknown attribute 'no_such_thing'
declarations/specifiers.c:5:60: warning: attribute __transparent_union__
declarations/specifiers.c:6:60: warning: attribute designated_init applied to non-structure type
declarations/specifiers.c:7:26: warning: storage class in typename (static int *)
declarations/specifiers.c:8:20: warning: non-power-of-2 alignment
declarations/specifiers.c:9:6: warning: missing identifier in declaration
declarations/specifiers.c:11:15: error: multiple storage classes
declarations/specifiers.c:12:19: error: __thread cannot be used with 'register'
declarations/specifiers.c:13:13: error: impossible combination of type specifiers: long struct
declarations/specifiers.c:13:13: error: Trying to use reserved word 'struct' as identifier
declarations/specifiers.c:13:20: error: Expected ; at end of declaration
declarations/specifiers.c:13:20: error: got mixed
declarations/specifiers.c:14:20: error: void declaration
declarations/specifiers.c:15:39: error: unknown mode attribute XX
declarations/specifiers.c:17:59: error: multiple address spaces given: <asn:1> & <asn:2>
declarations/specifiers.c:16:34: error: don't know how to apply mode to float
declarations/specifiers.c:19:45: error: multiple address spaces given: <asn:1> & <asn:2>
 * check-error-end
 */
