struct lock { int owner; };
struct device {
	struct lock lock;
	struct { int count[4]; };
	int (*probe)(struct device *);
	unsigned ready : 1;
	_Atomic int users;
};
void release(int *);

static inline int probe(struct device *device)
{
	return device->probe(device);
}

static int paths(struct device *device, int flag)
{
	struct device copy = { .count[2] = 1 };

	(void)&device->lock;
	__context__(device->lock, 1);
	device->ready = copy.count[2] ? flag : 0;
	return probe(device);
}

static void exits(struct device *device, int length)
{
	{
		int held __attribute__((cleanup(release)));
		char buffer[length];

		asm goto("" : : : : done);
		if (device->users++)
			goto done;
	}
done:	;
}

/*
 * check-name: the whole graph has member paths, cleanup calls, arrays on the stack and every jump
 * check-command: sparse -vgraph -Wcontext=precise -Wno-context -Wno-vla $file
 *
 * check-output-start
 * check-output-end
 */
