#include "locks.h"

void other_test(struct port *p, int x, int y) { if (x) shut(&p->rx); if (x && y) reopen(&p->rx); }
void changed(struct port *p, int x) { if (x) shut(&p->rx); x = poll(p); if (x) reopen(&p->rx); }
void unchecked(struct port *p) { mutex_lock_interruptible(&p->setup); mutex_unlock(&p->setup); }
void inverted(struct port *p) { if (!mutex_trylock(&p->setup)) mutex_unlock(&p->setup); }

int double_checked(struct port *p)
{
	if (p->users)
		return 0;
	shut(&p->tx);
	if (p->users)
		return 0;
	reopen(&p->tx);
	return 1;
}

/*
 * check-name: locks that are lost on some paths
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 *
 * check-error-start
locks/conditions.c:3:6: warning: context imbalance in 'other_test' - 'p->rx' is still held on return
locks/conditions.c:3:56:    taken here
locks/conditions.c:3:98:    still held at this return
locks/conditions.c:4:6: warning: context imbalance in 'changed' - 'p->rx' is still held on return
locks/conditions.c:4:46:    taken here
locks/conditions.c:4:96:    still held at this return
locks/conditions.c:5:71: warning: context imbalance in 'unchecked' - 'p->setup' is released but not held
locks/conditions.c:6:6: warning: context imbalance in 'inverted' - 'p->setup' is still held on return
locks/conditions.c:6:38:    taken here
locks/conditions.c:6:89:    still held at this return
locks/conditions.c:8:5: warning: context imbalance in 'double_checked' - 'p->tx' is still held on return
locks/conditions.c:12:9:    taken here
locks/conditions.c:14:17:    still held at this return
 * check-error-end
 */
