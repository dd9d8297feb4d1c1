typedef unsigned int __attribute__((bitwise)) be32;
enum colour { RED };
struct point { int x; };
union word { int number; };

static void casts(int number, int *plain, register int fast)
{
	(be32 *)plain;
	(union word)number;
	(struct point)number;
	number = sizeof(casts);
	plain = &fast;
	number = plain;
	(int[2])plain;
}

static void choices(int number, int *plain, enum colour colour, struct point point)
{
	number ? plain : number;
	number ? colour : point;
	plain == (int __attribute__((address_space(1))) *)plain;
	number[point];
	number(missing);
}

static void functions(void (*first)(int), void (*second)(long), struct point point)
{
	first = second;
	point = 1;
	first + 1;
	first - first;
}

static void cases(int number, float real)
{
	switch (real) {
	case 1:
		break;
	}
	switch (number) {
	case number:
		break;
	}
}

static inline int never_defined(void);

static int requests(int number)
{
	_Generic(number, long: 1, void: 2);
	return never_defined();
}

/*
 * check-name: operands of the wrong kind
 * check-command: sparse -Wbitwise-pointer -Wunion-cast -Wpointer-arith $file
 *
 * check-error-start
expressions/mismatches.c:8:10: warning: cast to restricted be32 [usertype] *
expressions/mismatches.c:9:10: warning: cast to union type
expressions/mismatches.c:10:10: warning: cast to non-scalar
expressions/mismatches.c:11:18: warning: expression using sizeof on a function
expressions/mismatches.c:12:18: warning: taking address of 'register' variable 'fast'
expressions/mismatches.c:13:16: warning: incorrect type in assignment (different base types)
expressions/mismatches.c:13:16:    expected int [assigned] number
expressions/mismatches.c:13:16:    got int *[assigned] plain
expressions/mismatches.c:14:10: warning: cast to non-scalar
expressions/mismatches.c:14:10: error: strange non-value function or array
expressions/mismatches.c:19:16: error: incompatible types in conditional expression (different types):
expressions/mismatches.c:19:16:    int *
expressions/mismatches.c:19:16:    int
expressions/mismatches.c:20:16: error: incompatible types in conditional expression (different base types):
expressions/mismatches.c:20:16:    unsigned int
expressions/mismatches.c:20:16:    struct point
expressions/mismatches.c:21:15: error: incompatible types in comparison expression (different address spaces):
expressions/mismatches.c:21:15:    int *
expressions/mismatches.c:21:15:    int <asn:1> *
expressions/mismatches.c:22:15: error: incompatible types for operation (+):
expressions/mismatches.c:22:15:    int number
expressions/mismatches.c:22:15:    struct point point
expressions/mismatches.c:22:15: error: cannot dereference this type
expressions/mismatches.c:23:15: error: not a function number
expressions/mismatches.c:23:16: error: undefined identifier 'missing'
expressions/mismatches.c:28:15: warning: incorrect type in assignment (incompatible argument 1 (different type sizes))
expressions/mismatches.c:28:15:    expected void ( *first )( ... )
expressions/mismatches.c:28:15:    got void ( *second )( ... )
expressions/mismatches.c:29:15: warning: incorrect type in assignment (invalid types)
expressions/mismatches.c:29:15:    expected struct point point
expressions/mismatches.c:29:15:    got int
expressions/mismatches.c:30:15: error: arithmetics on pointers to functions
expressions/mismatches.c:31:15: error: subtraction of functions? Share your drugs
expressions/mismatches.c:37:14: error: incompatible types for 'case' statement
expressions/mismatches.c:50:35: error: incomplete type in generic selection
expressions/mismatches.c:50:17: error: no generic selection for 'int number'
expressions/mismatches.c:41:14: error: Expected constant expression in case statement
expressions/mismatches.c:46:32: error: marked inline, but without a definition
 * check-error-end
 */
