#include "locks.h"

int try_shut(struct gate *g);
_Bool last_user(struct port *p, struct gate *g) __cond_acquires(g);

void repeated_test(struct port *p, int x) { if (x) shut(&p->rx); poll(p); if (x) reopen(&p->rx); }
void repeated_flag(struct port *p) { if (p->flags & 4) shut(&p->rx); poll(p); if (p->flags & 4) reopen(&p->rx); }
void both(struct port *p, int x, int y) { if (x && y) shut(&p->rx); poll(p); if (x && y) reopen(&p->rx); }
void trying(struct port *p) { if (mutex_trylock(&p->setup)) mutex_unlock(&p->setup); }
void claimed(struct port *p) { if (__cond_lock(&p->rx, try_shut(&p->rx))) reopen(&p->rx); }
void claimed_too(struct port *p) { if (__cond_lock(&p->setup, mutex_trylock(&p->setup))) mutex_unlock(&p->setup); }
void annotated(struct port *p) { if (last_user(p, &p->rx)) reopen(&p->rx); }

int interruptible(struct port *p)
{
	int error = mutex_lock_interruptible(&p->setup);

	if (error < 0)
		return error;
	mutex_unlock(&p->setup);
	return 0;
}

void remembered(struct port *p)
{
	int locked = 0;

	while (poll(p)) {
		if (!locked && p->users) {
			shut(&p->rx);
			locked = 1;
		}
	}
	if (locked)
		reopen(&p->rx);
}

void chosen(struct port *p, int mode)
{
	switch (mode) {
	case 1 ... 3: shut(&p->rx); break;
	case 7: shut(&p->tx); break;
	}
	if (mode == 7)
		reopen(&p->tx);
	else if (mode >= 1 && mode < 4)
		reopen(&p->rx);
}

void climbs(struct port *start)
{
	struct port *p;

	for (p = start; ; p = p->parent) {
		if (p != start)
			shut(&p->rx);
		if (poll(p))
			break;
		if (p != start)
			reopen(&p->rx);
	}
	if (p != start)
		reopen(&p->rx);
}

static struct port *ticket_lock(struct port *p) { shut(&p->rx); return find(0); }
void with_ticket(struct port *p) { for (struct port *t = ticket_lock(p); t; t = NULL) reopen(&p->rx); }

void agreeing_unseen(struct port *p)
{
	if (p->flags & 1)
		mutex_lock(&p->setup);
	if (p->users)
		rcu_read_lock();
	if (p->users)
		rcu_read_unlock();
	if (p->parent->flags & 1)
		mutex_unlock(&p->setup);
}

void fatal(struct port *p) { shut(&p->rx); if (poll(p)) __builtin_unreachable(); else reopen(&p->rx); }

/*
 * check-name: locks that are held on some paths only
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 */
