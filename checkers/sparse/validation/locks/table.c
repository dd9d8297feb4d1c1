#include "locks.h"

struct lock;
void spin_lock(struct lock *l), spin_unlock(struct lock *l), down_read(struct lock *l), up_read(struct lock *l);
void lock_sock(struct lock *l), rtnl_lock(void), rtnl_unlock(void);
int pthread_mutex_lock(struct lock *l), pthread_mutex_trylock(struct lock *l), pthread_mutex_unlock(struct lock *l);
int bus_get(int timeout, struct lock *bus);
void bus_put(struct lock *bus);

void readers(struct lock *l) { down_read(l); down_read(l); up_read(l); up_read(l); }
void posix(struct lock *l) { pthread_mutex_lock(l); pthread_mutex_unlock(l); }
void posix_checked(struct lock *l) { if (pthread_mutex_lock(l) == 0) pthread_mutex_unlock(l); }
void posix_try(struct lock *l) { if (!pthread_mutex_trylock(l)) pthread_mutex_unlock(l); }
void own(struct lock *l) { if (bus_get(5, l) == 0) bus_put(l); }
void ignored(struct port *p) { shut(&p->rx); }

void spin(struct lock *l, int x) { spin_lock(l); if (x) spin_unlock(l); }
void socket(struct lock *sk) { lock_sock(sk); }
void rtnl(int x) { rtnl_lock(); if (x) rtnl_unlock(); }
void posix_leak(struct lock *l) { pthread_mutex_lock(l); }
void own_leak(struct lock *l) { bus_get(5, l); }

/*
 * check-name: lock functions that have no annotations
 * check-command: sparse -Wcontext=precise -Wno-decl -flock=acquire,bus_get,arg=2,when=zero -flock=release,bus_put -flock=ignore,shut $file
 *
 * check-error-start
locks/table.c:17:6: warning: context imbalance in 'spin' - 'l' is still held on return
locks/table.c:17:36:    taken here
locks/table.c:17:73:    still held at this return
locks/table.c:18:6: warning: context imbalance in 'socket' - 'sk' is still held on return
locks/table.c:18:32:    taken here
locks/table.c:18:47:    still held at this return
locks/table.c:19:6: warning: context imbalance in 'rtnl' - 'rtnl_mutex' is still held on return
locks/table.c:19:20:    taken here
locks/table.c:19:55:    still held at this return
locks/table.c:20:6: warning: context imbalance in 'posix_leak' - 'l' is still held on return
locks/table.c:20:35:    taken here
locks/table.c:20:58:    still held at this return
locks/table.c:21:6: warning: context imbalance in 'own_leak' - 'l' is still held on return
locks/table.c:21:33:    taken here
locks/table.c:21:48:    still held at this return
 * check-error-end
 */
