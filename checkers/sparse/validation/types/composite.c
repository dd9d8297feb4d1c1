#define __rcu __attribute__((noderef, address_space(__rcu)))
#define CHECKED(lock) ({ _Static_assert(sizeof(*(lock)) > 0, "a lock"); lock; })

extern const int policy[8];
const int policy[] = { [2] = 1 };
_Static_assert(sizeof(policy) == 8 * sizeof(int), "the earlier declaration gives the length");

void release(int *lock) __attribute__((context(CHECKED(lock), 1, 0)));

typedef struct { int *plain, __rcu *shared; } node;

static void follow(node *first)
{
	int *plain = first->plain, __rcu **link = &first->shared;

	plain = first;
}

/*
 * check-name: earlier lengths, attributes after a comma, and types named by a typedef
 *
 * check-error-start
types/composite.c:16:15: warning: incorrect type in assignment (different base types)
types/composite.c:16:15:    expected int *plain
types/composite.c:16:15:    got struct node [usertype] *first
 * check-error-end
 */
