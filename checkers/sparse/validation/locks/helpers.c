#include "locks.h"

static int begin_io(struct port *p)
{
	shut(&p->tx);
	if (!p->users) {
		poll(p);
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
		poll(p);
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
	poll(p);
	return 0;
}

void drain(struct port *p)
{
	int locked;

	maybe_shut(p, &locked);
	finish(p, locked);
}

/*
 * check-name: a release that is missing around a helper shows in its caller
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 *
 * check-error-start
locks/helpers.c:38:5: warning: context imbalance in 'send' - 'p->tx' is still held on return
locks/helpers.c:5:9:    taken here
locks/helpers.c:8:17:    still held when 'begin_io' returns here
locks/helpers.c:40:21:    'begin_io' is called here
locks/helpers.c:43:17:    still held at this return
locks/helpers.c:48:6: warning: context imbalance in 'configure' - 'p->setup' is still held on return
locks/helpers.c:19:9:    taken here
locks/helpers.c:20:9:    still held when 'find_locked' returns here
locks/helpers.c:50:26:    'find_locked' is called here
locks/helpers.c:55:9:    still held at this return
locks/helpers.c:58:6: warning: context imbalance in 'drain' - 'p->rx' is still held on return
locks/helpers.c:27:17:    taken here
locks/helpers.c:30:1:    still held when 'maybe_shut' returns here
locks/helpers.c:62:9:    'maybe_shut' is called here
locks/helpers.c:64:1:    still held at this return
 * check-error-end
 */
