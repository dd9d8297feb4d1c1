#include "locks.h"

struct held { struct gate *gate; };

static inline struct held hold(struct gate *g) { struct held h = { .gate = g }, *t = &h; shut(t->gate); return h; }
static inline void let_go(struct held *h) { if (h->gate) h->gate = NULL; }
static void unlock_mutex(struct mutex **m) { *m = NULL; }

#define guard(g) struct held scope __attribute__((cleanup(let_go))) = hold(g)
#define scoped_guard(g) for (guard(g); scope.gate; ({ goto done; })) if (0) { done: break; } else

int whole_function(struct port *p)
{
	guard(&p->rx);

	if (!p->users)
		return -1;
	return poll(p);
}

int one_statement(struct port *p)
{
	scoped_guard(&p->tx) {
		if (p->flags)
			goto out;
		if (p->users)
			return 1;
	}
out:
	shut(&p->tx);
	reopen(&p->tx);
	return 0;
}

void each_round(struct port *p)
{
	while (poll(p)) {
		struct mutex *m __attribute__((cleanup(unlock_mutex))) = &p->setup;

		mutex_lock(m);
		if (p->flags)
			continue;
		if (p->users)
			break;
	}
}

/*
 * check-name: cleanup functions that do not release
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 *
 * check-error-start
locks/guards.c:12:5: warning: context imbalance in 'whole_function' - 'p->rx' is still held on return
locks/guards.c:5:90:    taken here
locks/guards.c:14:9:    'hold' is called here
locks/guards.c:17:17:    still held at this return
locks/guards.c:30:9: warning: context imbalance in 'one_statement' - 'p->tx' is taken while already held
locks/guards.c:5:90:    first taken here
locks/guards.c:23:9:    'hold' is called here
locks/guards.c:40:17: warning: context imbalance in 'each_round' - 'p->setup' is taken while already held
locks/guards.c:40:17:    taken in an earlier round here
 * check-error-end
 */
