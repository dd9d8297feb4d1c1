/* The names that Linux has for clang's analysis, defined as a checker sees them there. */
#define __reentrant_ctx_lock
#define __acquires_ctx_lock(...)
#define __acquires_shared_ctx_lock(...)
#define __try_acquires_ctx_lock(ret, var)
#define __try_acquires_shared_ctx_lock(ret, var)
#define __releases_ctx_lock(...)
#define __releases_shared_ctx_lock(...)
#define __requires_ctx_lock(...)
#define __requires_shared_ctx_lock(...)
#define __excludes_ctx_lock(...)
#define __assumes_ctx_lock(...)
#define __acquire_ctx_lock(var)			do { } while (0)
#define __release_ctx_lock(var)			do { } while (0)
#define __try_acquire_ctx_lock(var, ret)	(ret)
#define __assume_ctx_lock(var)			do { (void)(var); } while (0)
#define __acquire_ret(call, lock)		(call)
#define __acquires_ret
#define __no_context_analysis
#define disable_context_analysis()
#define enable_context_analysis()

#define __acquires(...)			__acquires_ctx_lock(__VA_ARGS__)
#define __acquires_shared(...)		__acquires_shared_ctx_lock(__VA_ARGS__)
#define __releases(...)			__releases_ctx_lock(__VA_ARGS__)
#define __releases_shared(...)		__releases_shared_ctx_lock(__VA_ARGS__)
#define __must_hold(...)		__requires_ctx_lock(__VA_ARGS__)
#define __must_hold_shared(...)		__requires_shared_ctx_lock(__VA_ARGS__)
#define __must_not_hold(...)		__excludes_ctx_lock(__VA_ARGS__)
#define __cond_acquires(ret, x)		__try_acquires_ctx_lock(ret, x)
#define __cond_acquires_shared(ret, x)	__try_acquires_shared_ctx_lock(ret, x)
#define __acquire(x)			__acquire_ctx_lock(x)
#define __release(x)			__release_ctx_lock(x)
#define context_unsafe(...)		({ disable_context_analysis(); __VA_ARGS__; enable_context_analysis() })

struct lock { int word; };
struct __reentrant_ctx_lock monitor { int depth; };
struct ring {
	int count;
	struct lock lock, sem, slots[4];
	struct monitor monitor;
};

void spin_lock(struct lock *l), spin_unlock(struct lock *l);
int spin_trylock(struct lock *l);
void down_read(struct lock *l), up_read(struct lock *l), down_write(struct lock *l), up_write(struct lock *l);

void enter(struct ring *r) __acquires(&r->lock);
void leave(struct ring *r) __releases(&r->lock);
void flush(struct ring *r) __must_hold(&r->lock);
void drain(struct ring *r) __must_not_hold(&r->lock);
void peek(struct ring *r) __must_hold_shared(&r->sem);
void resize(struct ring *r) __must_hold(&r->sem);
_Bool try_enter(struct ring *r) __cond_acquires(1, &r->lock);
int wait_enter(struct ring *r) __cond_acquires(0, &r->lock);
int leave_if_idle(struct ring *r) __releases(&r->lock) __cond_acquires(0, &r->lock);
void assert_entered(struct ring *r) __assumes_ctx_lock(&r->lock);
struct ring *_find_entered(int id) __acquires_ret;
#define find_entered(id) __acquire_ret(_find_entered(id), &__ret->lock)
