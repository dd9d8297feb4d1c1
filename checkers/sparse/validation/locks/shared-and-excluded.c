#include "context-analysis.h"

void resize_while_reading(struct ring *r)
{
	down_read(&r->sem);
	resize(r);
	up_read(&r->sem);
}

void drain_while_locked(struct ring *r)
{
	spin_lock(&r->lock);
	drain(r);
	spin_unlock(&r->lock);
}

void begin_reading(struct ring *r) __acquires_shared(&r->sem)
{
	down_write(&r->sem);
}

void begin_writing(struct ring *r) __acquires(&r->sem)
{
	down_read(&r->sem);
}

/*
 * check-name: locks held for reading, and locks that must not be held
 * check-command: sparse -Wno-decl -Wcontext=precise $file
 *
 * check-error-start
locks/shared-and-excluded.c:6:9: warning: context imbalance in 'resize_while_reading' - 'r->sem' is held only for reading in a call that needs it for writing
locks/shared-and-excluded.c:5:9:    taken here
locks/shared-and-excluded.c:6:9:    'resize' needs it here
locks/shared-and-excluded.c:13:9: warning: context imbalance in 'drain_while_locked' - 'r->lock' is held for a call that must be made without it
locks/shared-and-excluded.c:12:9:    taken here
locks/shared-and-excluded.c:13:9:    'drain' excludes it here
locks/shared-and-excluded.c:19:9: warning: context imbalance in 'begin_reading' - 'r->sem' is taken for writing, though annotated as shared
locks/shared-and-excluded.c:24:9: warning: context imbalance in 'begin_writing' - 'r->sem' is taken for reading, though not annotated as shared
 * check-error-end
 */
