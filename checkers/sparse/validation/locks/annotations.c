#include "locks.h"

void flush(struct port *p) __must_hold(&p->tx);
void declared(struct port *p) __releases(p->rx);

static void flush_twice(struct port *p) { flush(p); flush(p); }

void good(struct port *p) { shut(&p->tx); flush_twice(p); reopen(&p->tx); }
void passed_on(struct port *q) __must_hold(&q->tx) { flush(q); }
void pauses(struct port *p) __releases(&p->rx) __acquires(&p->rx) { reopen(&p->rx); shut(&p->rx); }
void loosely_named(struct port *p) __acquires(port_lock) { shut(&p->rx); }
void declared(struct port *p) { reopen(&p->rx); }

void wrong_lock(struct port *p) { shut(&p->rx); flush(p); reopen(&p->rx); }
void too_late(struct port *p) __releases(&p->tx) { reopen(&p->tx); flush(p); }
static void not_always(struct port *p) __acquires(&p->rx) { if (p->users) shut(&p->rx); }
static void keeps(struct port *p) __releases(&p->rx) { p->users = 0; }
void retakes(struct port *p) __must_hold(&p->rx) { shut(&p->rx); reopen(&p->rx); }
void trusts_them(struct port *p) { not_always(p); keeps(p); }

/*
 * check-name: annotations are held against bodies and callers
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 *
 * check-error-start
locks/annotations.c:14:49: warning: context imbalance in 'wrong_lock' - 'p->tx' is not held for a call that needs it
locks/annotations.c:14:49:    'flush' needs it here
locks/annotations.c:15:68: warning: context imbalance in 'too_late' - 'p->tx' is not held for a call that needs it
locks/annotations.c:15:52:    released here
locks/annotations.c:15:68:    'flush' needs it here
locks/annotations.c:16:13: warning: context imbalance in 'not_always' - 'p->rx' is not held on return, though annotated as acquired
locks/annotations.c:16:89:    not held at this return
locks/annotations.c:17:13: warning: context imbalance in 'keeps' - 'p->rx' is still held on return, though annotated as released
locks/annotations.c:17:70:    still held at this return
locks/annotations.c:18:52: warning: context imbalance in 'retakes' - 'p->rx' is taken, though annotated as held on entry
 * check-error-end
 */
