#include "locks.h"

static struct gate first, second;

void other_member(struct port *p) { shut(&p->rx); reopen(&p->tx); }
void other_object(struct port *p, struct port *q) { mutex_lock(&p->setup); mutex_unlock(&q->setup); }
void other_global(void) { shut(&first); reopen(&second); }
void twice(struct port *p) { shut(&p->rx); shut(&p->rx); reopen(&p->rx); reopen(&p->rx); }
void backwards(struct port *p) { reopen(&p->rx); shut(&p->rx); }

void released_twice(int id)
{
	struct port *p = find(id);

	shut(&p->rx);
	reopen(&p->rx);
	reopen(&p->rx);
}

/*
 * check-name: each lock has a state of its own
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 *
 * check-error-start
locks/identity.c:5:6: warning: context imbalance in 'other_member' - 'p->rx' is still held on return
locks/identity.c:5:37:    taken here
locks/identity.c:5:67:    still held at this return
locks/identity.c:5:51: warning: context imbalance in 'other_member' - 'p->tx' is released but not held
locks/identity.c:6:6: warning: context imbalance in 'other_object' - 'p->setup' is still held on return
locks/identity.c:6:53:    taken here
locks/identity.c:6:101:    still held at this return
locks/identity.c:6:76: warning: context imbalance in 'other_object' - 'q->setup' is released but not held
locks/identity.c:7:6: warning: context imbalance in 'other_global' - 'first' is still held on return
locks/identity.c:7:27:    taken here
locks/identity.c:7:58:    still held at this return
locks/identity.c:7:41: warning: context imbalance in 'other_global' - 'second' is released but not held
locks/identity.c:8:44: warning: context imbalance in 'twice' - 'p->rx' is taken while already held
locks/identity.c:8:30:    first taken here
locks/identity.c:9:34: warning: context imbalance in 'backwards' - 'p->rx' is released before it is taken
locks/identity.c:17:9: warning: context imbalance in 'released_twice' - 'p->rx' is released but not held
 * check-error-end
 */
