#include "locks.h"

static int begin_io(struct port *p)
{
	shut(&p->tx);
	if (!p->users) {
		reopen(&p->tx);
		return -19;
	}
	return 0;
}

static struct port *find_locked(int id)
{
	struct port *p = find(id);

	if (!p)
		return ERR_PTR(-2);
	mutex_lock(&p->setup);
	return p;
}

static void maybe_shut(struct port *p, int *locked)
{
	*locked = 0;
	if (poll(p)) {
		shut(&p->rx);
		*locked = 1;
	}
}

static void finish(struct port *p, int locked)
{
	if (locked)
		reopen(&p->rx);
}

int send(struct port *p)
{
	int error = begin_io(p);

	if (error)
		return error;
	reopen(&p->tx);
	return 0;
}

long configure(int id)
{
	struct port *p = find_locked(id);

	if (IS_ERR(p))
		return PTR_ERR(p);
	mutex_unlock(&p->setup);
	return 0;
}

void drain(struct port *p)
{
	int locked;

	maybe_shut(p, &locked);
	finish(p, locked);
}

/*
 * check-name: helpers whose result or argument says whether the lock is held
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 */
