#include "locks.h"

int next(int *queue);
int busy(struct port *p) __attribute__((pure));
static int idle(struct port *p) { return p->users == 0; }
static int pop(struct port *p) { return p->users--; }
static inline _Bool shared(struct port *p) { _Bool answer = p->flags || p->parent->flags; return answer; }

void pure(struct port *p) { if (busy(p)) shut(&p->rx); poll(p); if (busy(p)) reopen(&p->rx); }
void looks(struct port *p) { if (idle(p)) shut(&p->rx); poll(p); if (idle(p)) reopen(&p->rx); }
void either(struct port *p) { if (shared(p)) shut(&p->rx); else poll(p); if (shared(p)) reopen(&p->rx); }
void widened(struct port *p, unsigned n) { if (n) shut(&p->rx); if ((unsigned long)n) reopen(&p->rx); }
void and_back(struct port *p, int n) { long l = n; if (n) shut(&p->rx); if ((int)l) reopen(&p->rx); }
void small(struct port *p, signed char c) { if (c < 0) shut(&p->rx); if ((unsigned char)c > 127) reopen(&p->rx); }
void old_value(struct port *p, int n) { if (n) shut(&p->rx); if (n--) reopen(&p->rx); }

void twice(struct port *p, int *q) { shut(&p->rx); if (next(q) && !next(q)) return; reopen(&p->rx); }
void changes(struct port *p) { int a = pop(p), b = pop(p); shut(&p->rx); if (a && !b) return; reopen(&p->rx); }
void narrowed(struct port *p, long n) { int low = n; shut(&p->rx); if (n && !low) return; reopen(&p->rx); }
void unsign(struct port *p, int n) { shut(&p->rx); if (n < 0 && (long)(unsigned)n > 0) return; reopen(&p->rx); }

/*
 * check-name: which conversions keep a value, and which calls repeat their result
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 *
 * check-error-start
locks/values.c:17:6: warning: context imbalance in 'twice' - 'p->rx' is still held on return
locks/values.c:17:38:    taken here
locks/values.c:17:77:    still held at this return
locks/values.c:18:6: warning: context imbalance in 'changes' - 'p->rx' is still held on return
locks/values.c:18:60:    taken here
locks/values.c:18:87:    still held at this return
locks/values.c:19:6: warning: context imbalance in 'narrowed' - 'p->rx' is still held on return
locks/values.c:19:54:    taken here
locks/values.c:19:83:    still held at this return
locks/values.c:20:6: warning: context imbalance in 'unsign' - 'p->rx' is still held on return
locks/values.c:20:38:    taken here
locks/values.c:20:88:    still held at this return
 * check-error-end
 */
