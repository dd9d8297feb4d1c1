#include "locks.h"

struct held { struct gate *gate; };

static inline struct held hold(struct gate *g) { struct held h = { .gate = g }, *t = &h; shut(t->gate); return h; }
static inline void let_go(struct held *h) { if (h->gate) reopen(h->gate); }
static void unlock_mutex(struct mutex **m) { mutex_unlock(*m); }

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
 * check-name: cleanup functions run on every way out of a scope
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 */
