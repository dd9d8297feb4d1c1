#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static _Atomic(int *) latest;
static atomic_int ready;

void tidy_up(void *mutex);
void *work(void *data);
int poll_once(const struct timespec *deadline);
void wait_on(pthread_cond_t *condition, pthread_mutex_t *mutex);

static void undo(void *mutex)
{
	pthread_mutex_unlock(mutex);
}

void *work(void *data)
{
	pthread_mutex_lock(&lock);
	pthread_cleanup_push(undo, &lock);
	while (!atomic_load(&ready))
		pthread_cond_wait(&changed, &lock);
	pthread_cleanup_pop(1);

	pthread_mutex_lock(&lock);
	pthread_cleanup_push((void (*)(void *))pthread_mutex_unlock, &lock);
	free(atomic_exchange(&latest, data));
	pthread_cleanup_pop(0);
	pthread_cleanup_push(tidy_up, &lock);
	pthread_cleanup_pop(1);
	return NULL;
}

int poll_once(const struct timespec *deadline)
{
	if (pthread_mutex_trylock(&lock) == EBUSY)
		return -1;
	pthread_mutex_unlock(&lock);
	if (pthread_mutex_timedlock(&lock, deadline) == ETIMEDOUT)
		return -1;
	pthread_mutex_unlock(&lock);
	while (pthread_mutex_trylock(&lock))
		sched_yield();
	pthread_mutex_unlock(&lock);
	return atomic_fetch_add_explicit(&ready, 1, memory_order_relaxed);
}

void wait_on(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
	pthread_cond_wait(condition, mutex);
}
