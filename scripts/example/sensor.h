/* The annotations that the kernel's headers give to sparse. */
#define __user __attribute__((noderef, address_space(__user)))
#define __acquires(lock) __attribute__((context(lock, 0, 1)))
#define __releases(lock) __attribute__((context(lock, 1, 0)))

typedef unsigned short __attribute__((bitwise)) __be16;

struct sensor {
	int lock;
	int limit;
	__be16 raw;
};

void sensor_lock(int *lock) __acquires(lock);
void sensor_unlock(int *lock) __releases(lock);

struct sensor *sensor_find(int id);
int sensor_read(struct sensor *sensor);
int sensor_set_limit(struct sensor *sensor, const int __user *limit);
