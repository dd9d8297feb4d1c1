#include "locks.h"

void all(struct port *ports, int n)
{
	for (int i = 0; i < n; i++)
		shut(&ports[i].rx);
	while (n--)
		reopen(&ports[n].rx);
}

void hand_over_hand(struct port *p)
{
	shut(&p->rx);
	while (p->parent) {
		struct port *up = p->parent;

		shut(&up->rx);
		reopen(&p->rx);
		p = up;
	}
	reopen(&p->rx);
}

void skips(struct port *p)
{
	for (; p; p = p->parent) {
		shut(&p->tx);
		if (!p->users)
			continue;
		reopen(&p->tx);
	}
}

void retries(struct port *p)
{
again:
	rcu_read_lock();
	if (poll(p))
		goto again;
	rcu_read_unlock();
}

/*
 * check-name: locks in loops
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 *
 * check-error-start
locks/loops.c:24:6: warning: context imbalance in 'skips' - 'p->tx' is still held on return
locks/loops.c:27:17:    taken here
locks/loops.c:32:1:    still held at this return
locks/loops.c:34:6: warning: context imbalance in 'retries' - 'RCU' is still held on return
locks/loops.c:37:9:    taken here
locks/loops.c:41:1:    still held at this return
 * check-error-end
 */
