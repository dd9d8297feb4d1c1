typedef int number;
typedef int number;

int twice(void) { return 1; }
int twice(void) { return 2; }

int value = 1;
int value = 2;
int value = 3;

extern __thread int own;
int own;

void local(int length)
{
	struct bits { int low:3; } bits;
	typeof(bits.low) copy;
	int array[length];
	typedef int count;
	typedef long count;
}

/*
 * check-name: what is defined twice
 * check-command: sparse -Wno-decl -pedantic -std=c99 $file
 *
 * check-error-start
declarations/repeated.c:2:13: warning: redefinition of typedef 'number'
declarations/repeated.c:1:13: info: originally defined here
declarations/repeated.c:5:5: warning: multiple definitions for function 'twice'
declarations/repeated.c:4:5:  the previous one is here
declarations/repeated.c:8:5: error: symbol 'value' has multiple initializers (originally initialized at declarations/repeated.c:7)
declarations/repeated.c:9:5: error: symbol 'value' has multiple initializers (originally initialized at declarations/repeated.c:8)
declarations/repeated.c:12:5: error: symbol 'own' redeclared with different type (different modifiers):
declarations/repeated.c:12:5:    int [addressable] [toplevel] own
declarations/repeated.c:11:21: note: previously declared as:
declarations/repeated.c:11:21:    int extern [addressable] [tls] [toplevel] own
declarations/repeated.c:17:15: warning: typeof applied to bitfield type
declarations/repeated.c:18:19: warning: Variable length array is used.
declarations/repeated.c:20:22: error: symbol 'count' redeclared with different type (different type sizes):
declarations/repeated.c:20:22:    long [usertype] count
declarations/repeated.c:19:21: note: previously declared as:
declarations/repeated.c:19:21:    int [usertype] count
 * check-error-end
 */
