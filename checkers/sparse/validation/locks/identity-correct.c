#include "locks.h"

#define port_of(g) ((struct port *)((char *)(g) - __builtin_offsetof(struct port, tx)))

static inline struct gate *rx_of(struct port *p) { return &p->rx; }
struct gate *gate_for(int id);

void through_local(struct port *p) { struct gate *g = &p->rx; shut(g); reopen(&p->rx); }
void through_inline(struct port *p) { shut(rx_of(p)); reopen(&p->rx); }
void through_container(struct gate *g) { shut(&port_of(g)->tx); reopen(g); }
void through_call(int id) { shut(gate_for(id)); reopen(gate_for(id)); }
void maybe_parent(struct port *p, struct port *up) { shut(&p->parent->rx); reopen(&up->rx); }
void came_locked(int id) { reopen(&find(id)->rx); }
void nested(void) { rcu_read_lock(); rcu_read_lock(); rcu_read_unlock(); rcu_read_unlock(); }

void flush(struct port *p) __must_hold(&p->setup);
void spin_lock(long *word), spin_unlock(long *word);
void inner_member(struct port *p) { spin_lock(&p->setup.owner); flush(p); spin_unlock(&p->setup.owner); }

struct port *enter(struct port *p) __acquires(p->rx) __acquires(queue->lock);
static inline void leave(struct port *p) __releases(p->rx) __releases(queue->lock) { poll(p); reopen(&p->rx); }
void known_by_name_only(struct port *p) { enter(p); leave(p); }

void pair(struct port *p, struct port *q)
{
	shut(&p->rx);
	if (p != q)
		shut(&q->rx);
	reopen(&p->rx);
	if (q != p)
		reopen(&q->rx);
}

/*
 * check-name: one lock under several names, and locks that cannot be told apart
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 */
