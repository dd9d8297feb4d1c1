#include "locks.h"

static struct mutex table, stats;

static void *walk_start(void) { mutex_lock(&table); return NULL; }
static void walk_stop(void) { mutex_unlock(&table); }
static void show(void) { mutex_lock(&table); }
static void count(void) { mutex_lock(&stats); }
void *operations[] = { walk_start, walk_stop, show, count };

int port_lock(struct port *p) { return mutex_lock_interruptible(&p->setup); }
void port_unlock(struct port *port) { mutex_unlock(&port->setup); }

int port_start(struct port *p)
{
	mutex_lock(&p->setup);
	if (find(0))
		mutex_unlock(&p->setup);
	return 0;
}

/*
 * check-name: an entry point may return holding a lock if it has a partner
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 *
 * check-error-start
locks/entry-points.c:7:13: warning: context imbalance in 'show' - 'table' is still held on return
locks/entry-points.c:7:26:    taken here
locks/entry-points.c:7:46:    still held at this return
locks/entry-points.c:8:13: warning: context imbalance in 'count' - 'stats' is still held on return
locks/entry-points.c:8:27:    taken here
locks/entry-points.c:8:47:    still held at this return
locks/entry-points.c:14:5: warning: context imbalance in 'port_start' - 'p->setup' is still held on return
locks/entry-points.c:16:9:    taken here
locks/entry-points.c:19:9:    still held at this return
 * check-error-end
 */
