/* The declarations that the cases of this folder share. */
#define __acquires(x)		__attribute__((context(x, 0, 1)))
#define __cond_acquires(x)	__attribute__((context(x, 0, -1)))
#define __releases(x)		__attribute__((context(x, 1, 0)))
#define __must_hold(x)		__attribute__((context(x, 1, 1)))
#define __cond_lock(x, c)	((c) ? ({ __context__(x, 1); 1; }) : 0)
#define NULL			((void *)0)

struct gate { int word; };
void shut(struct gate *g) __acquires(g);
void reopen(struct gate *g) __releases(g);

struct mutex { long owner; };
void mutex_lock(struct mutex *m);
int mutex_lock_interruptible(struct mutex *m);
int mutex_trylock(struct mutex *m);
void mutex_unlock(struct mutex *m);
void rcu_read_lock(void);
void rcu_read_unlock(void);

struct port {
	int flags, users;
	struct gate rx, tx;
	struct mutex setup;
	struct port *parent;
};

int poll(struct port *p);
struct port *find(int id);

static inline void *ERR_PTR(long error) { return (void *)error; }
static inline long PTR_ERR(const void *p) { return (long)p; }
static inline _Bool IS_ERR(const void *p) { return (unsigned long)p >= (unsigned long)-4095; }
