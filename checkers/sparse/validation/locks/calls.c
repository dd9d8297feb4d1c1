#include "locks.h"

static void count_user(struct port *p) { mutex_lock(&p->setup); p->users++; mutex_unlock(&p->setup); }
static void pause(struct port *p) { reopen(&p->rx); poll(p); shut(&p->rx); }
static void odd(struct port *p, int n);
static void even(struct port *p, int n) { if (n) odd(p, n - 1); else reopen(&p->rx); }
static void odd(struct port *p, int n) { even(p, n - 1); }

void good(struct port *p, int n) { count_user(p); shut(&p->rx); pause(p); even(p, n); }
void parent(struct port *p) { mutex_lock(&p->setup); count_user(p->parent); mutex_unlock(&p->setup); }

void deadlock(struct port *p) { mutex_lock(&p->setup); count_user(p); mutex_unlock(&p->setup); }
void after_recursion(struct port *p, int n) { shut(&p->rx); odd(p, n); reopen(&p->rx); }

/*
 * check-name: what callees take and release is known, through recursion too
 * check-command: sparse -Wcontext=precise -Wno-decl $file
 *
 * check-error-start
locks/calls.c:12:56: warning: context imbalance in 'deadlock' - 'p->setup' is taken while already held
locks/calls.c:12:33:    first taken here
locks/calls.c:3:42:    taken again here
locks/calls.c:13:72: warning: context imbalance in 'after_recursion' - 'p->rx' is released but not held
 * check-error-end
 */
