#define NOTHING 0
#define CLEAR(p) ((p) = NOTHING)
#define RESET(s) CLEAR((s)->next)

struct node { struct node *next; };

static void reset(struct node *node)
{
	RESET(node);
	node->next = 0;
}

/*
 * check-name: a warning inside a macro shows the chain of expansions
 * check-command: sparse -fmacro-backtrace $file
 *
 * check-error-start
preprocessor/backtrace.c:9:9: warning: Using plain integer as NULL pointer
preprocessor/backtrace.c:1:9: note: in expansion of macro 'NOTHING'
preprocessor/backtrace.c:2:9: note: in expansion of macro 'CLEAR'
preprocessor/backtrace.c:3:9: note: in expansion of macro 'RESET'
preprocessor/backtrace.c:10:22: warning: Using plain integer as NULL pointer
 * check-error-end
 */
