// SPDX-License-Identifier: GPL-2.0
/* Correct code in the style of Linux 7.3, about which the default gate must be silent. */
#include <linux/bitfield.h>
#include <linux/btf.h>
#include <linux/cleanup.h>
#include <linux/completion.h>
#include <linux/device.h>
#include <linux/hashtable.h>
#include <linux/io.h>
#include <linux/iopoll.h>
#include <linux/jiffies.h>
#include <linux/kfifo.h>
#include <linux/kref.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/percpu.h>
#include <linux/rculist.h>
#include <linux/rwsem.h>
#include <linux/seqlock.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/unaligned.h>
#include <linux/wait.h>
#include <linux/xarray.h>
#include <asm/msr.h>

struct table {
	struct rcu_head rcu;
	struct list_head link;
	struct hlist_node bucket;
	unsigned int count;
	__le32 rows[] __counted_by(count);
};

struct port {
	spinlock_t lock;	/* guards the fifo */
	struct mutex setup;	/* guards the table */
	struct rw_semaphore users;
	seqlock_t clock;
	wait_queue_head_t waiters;
	struct table __rcu *table;
	struct list_head tables;
	struct xarray ids;
	void __iomem *registers;
	DECLARE_KFIFO(fifo, u8, 16);
	DECLARE_HASHTABLE(buckets, 4);
	struct_group(counters, u64 sent; u64 received;);
	unsigned long flags;
	bool is_up;
};

static DEFINE_PER_CPU(u64, events);

static int resize(struct port *port, unsigned int count)
{
	struct table *fresh __free(kfree) = kzalloc_flex(*fresh, rows, count);
	struct table *old;

	if (!fresh)
		return -ENOMEM;
	guard(rwsem_read)(&port->users);
	guard(mutex)(&port->setup);
	old = rcu_replace_pointer(port->table, no_free_ptr(fresh), lockdep_is_held(&port->setup));
	kfree_rcu(old, rcu);
	return 0;
}

static size_t measure(struct port *port)
{
	struct table *table;
	unsigned long id;
	size_t bytes = 0;
	int bucket;

	scoped_guard(rcu) {
		list_for_each_entry_rcu(table, &port->tables, link)
			bytes = size_add(bytes, struct_size(table, rows, table->count));
		hash_for_each_rcu(port->buckets, bucket, table, bucket)
			bytes += flex_array_size(table, rows, table->count);
	}
	xa_for_each(&port->ids, id, table)
		bytes += le32_get_bits(table->rows[0], GENMASK(11, 4));
	return clamp(bytes, 1, min_t(size_t, PAGE_SIZE, SZ_1M));
}

static int await(struct port *port)
{
	u32 status;

	wait_event(port->waiters, READ_ONCE(port->is_up));
	scoped_cond_guard(mutex_intr, return -EINTR, &port->setup)
		WRITE_ONCE(port->is_up, false);
	writeq(BIT_ULL(40) | FIELD_PREP(GENMASK(7, 4), 3), port->registers);
	wrmsrq(MSR_EFER, BIT_ULL(40));
	return readl_poll_timeout(port->registers, status, status & BIT(0), 10, 1000);
}

static u64 sample(struct port *port)
{
	unsigned long old = 0;
	unsigned int start;
	u64 sent;

	do {
		start = read_seqbegin(&port->clock);
		sent = port->sent;
	} while (read_seqretry(&port->clock, start));
	this_cpu_add(events, 0x100000000);
	try_cmpxchg(&port->flags, &old, 0x12345678);
	memset(&port->counters, 0, sizeof(port->counters));
	return sent + per_cpu(events, 0) + msecs_to_jiffies(-1) + time_after(jiffies, port->flags);
}

static int transfer(struct port *port, u32 __user *user, const u8 *packet)
{
	DEFINE_RAW_FLEX(struct table, local, rows, 2);
	u32 word;

	if (get_user(word, user) || put_user(get_unaligned_be32(packet), user))
		return -EFAULT;
	local->rows[0] = cpu_to_le32(word);
	guard(spinlock_irqsave)(&port->lock);
	return kfifo_put(&port->fifo, *(u8 *)local->rows) ? 0 : -ENOSPC;
}

__bpf_kfunc_start_defs();

__bpf_kfunc u64 port_exercise(struct port *port, u32 __user *user, const u8 *packet)
{
	return resize(port, 4) + measure(port) + await(port) + sample(port) + transfer(port, user, packet);
}

__bpf_kfunc_end_defs();

MODULE_DESCRIPTION("Idioms");
MODULE_LICENSE("GPL");
