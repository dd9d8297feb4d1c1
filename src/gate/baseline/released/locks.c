#define __user __attribute__((noderef, address_space(__user)))
#define __iomem __attribute__((noderef, address_space(__iomem)))
struct mutex { int count; };
void mutex_lock(struct mutex *lock);
void mutex_unlock(struct mutex *lock);
int fails(void);
void copy(void *to, void *from);
extern void __iomem *first;
extern void *second;
void call(void);
int leak(struct mutex *a, struct mutex *b, struct mutex *c);

void call(void)
{
	copy(first, second);
}

int leak(struct mutex *a, struct mutex *b, struct mutex *c)
{
	mutex_lock(a);
	mutex_lock(b);
	mutex_lock(c);
	if (fails()) {
		mutex_unlock(c); /* the last */
		return -1;
	}
	mutex_unlock(c);
	mutex_unlock(b);
	mutex_unlock(a);
	return 0;
}
