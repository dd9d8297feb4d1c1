/** The lock analysis on the kernel's own headers, where one name is another function in each configuration. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { Engine } from "../../checkers/sparse/engine/engine.ts";
import { parseCommandLine } from "../../checkers/sparse/options/command-line.ts";
import { describeWith, kernel } from "../testing/real-tools.ts";

const HEADERS = "bit_spinlock local_lock lockref percpu-rwsem rcupdate_trace rtmutex rtnetlink sched/signal ww_mutex";
const PRELUDE = `${HEADERS.replace(/\S+ ?/g, (name) => `#include <linux/${name.trim()}.h>\n`)}
struct all {
  spinlock_t spin; raw_spinlock_t raw; rwlock_t rw; seqlock_t seq; struct mutex mutex, outer; struct rt_mutex rt;
  struct ww_mutex ww; struct rw_semaphore sem; struct percpu_rw_semaphore percpu; struct srcu_struct srcu;
  struct lockref ref; refcount_t count; unsigned long bits; local_lock_t __percpu *local; int busy;
};
void needs_mutex(struct all *p) __must_hold(&p->mutex);
`;

const always = (lock: string, unlock: string, ...suffixes: string[][]) =>
  suffixes.map(([taking, releasing, argument]) => [
    `${lock}${taking}(${argument})`,
    `${unlock}${releasing}(${argument})`,
  ]);
const variants = (lock: string) => [
  ["", "", lock],
  ["_bh", "_bh", lock],
  ["_irq", "_irq", lock],
  ["_irqsave", "_irqrestore", `${lock}, flags`],
];
const unless = (failure: string) => `if (${failure}) return`;
const tried = (pairs: string[][]) => pairs.map(([take, release]) => [unless(`!${take}`), release]);

const SPIN = [...variants("&p->spin"), ["_irq_disable", "_irq_enable", "&p->spin"]];
const RAW = [...variants("&p->raw"), ["_irq_disable", "_irq_enable", "&p->raw"]];
const releasedBy = (release: string, ...takes: string[]) => takes.map((take) => [take, release]);

/** Each is a way to take a lock, and the way to release it. */
const PAIRS = [
  ...always("spin_lock", "spin_unlock", ...SPIN),
  ...tried(always("spin_trylock", "spin_unlock", ...SPIN)),
  ...always("raw_spin_lock", "raw_spin_unlock", ...RAW),
  ...tried(always("raw_spin_trylock", "raw_spin_unlock", ...RAW)),
  ...always("read_lock", "read_unlock", ...variants("&p->rw")),
  ...always("write_lock", "write_unlock", ...variants("&p->rw")),
  ...always("write_seqlock", "write_sequnlock", ...variants("&p->seq")),
  ...always("read_seqlock_excl", "read_sequnlock_excl", ...variants("&p->seq")),
  ...always("local_lock", "local_unlock", ...variants("p->local").filter(([suffix]) => suffix !== "_bh")),
  ...always(
    "rcu_read_lock",
    "rcu_read_unlock",
    ...["", "_bh", "_sched", "_trace"].map((suffix) => [suffix, suffix, ""]),
  ),
  ...releasedBy(
    "spin_unlock(&p->spin)",
    "spin_lock_nested(&p->spin, 1)",
    "spin_lock_nest_lock(&p->spin, &p->outer)",
    unless("!refcount_dec_and_lock(&p->count, &p->spin)"),
  ),
  ...releasedBy(
    "mutex_unlock(&p->mutex)",
    "mutex_lock(&p->mutex)",
    "mutex_lock_io(&p->mutex)",
    "mutex_lock_nest_lock(&p->mutex, &p->outer)",
    unless("mutex_lock_interruptible(&p->mutex)"),
    unless("mutex_lock_killable(&p->mutex) < 0"),
    unless("mutex_lock_killable_nested(&p->mutex, 1)"),
    unless("mutex_lock_killable_nest_lock(&p->mutex, &p->outer)"),
    unless("!mutex_trylock(&p->mutex)"),
    unless("!mutex_trylock_nest_lock(&p->mutex, &p->outer)"),
  ),
  ...releasedBy("rt_mutex_unlock(&p->rt)", "rt_mutex_lock(&p->rt)", unless("rt_mutex_lock_killable(&p->rt)")),
  ...releasedBy("ww_mutex_unlock(&p->ww)", "ww_mutex_lock(&p->ww, NULL)", unless("!ww_mutex_trylock(&p->ww, NULL)")),
  ...releasedBy("up_read(&p->sem)", "down_read_nested(&p->sem, 1)", unless("down_read_killable_nested(&p->sem, 1)")),
  ...releasedBy(
    "up_write(&p->sem)",
    "down_write_nest_lock(&p->sem, &p->outer)",
    unless("down_write_killable(&p->sem)"),
  ),
  ...releasedBy("rtnl_net_unlock(NULL)", "rtnl_net_lock(NULL)", unless("rtnl_net_lock_killable(NULL)")),
  ["down_read_non_owner(&p->sem)", "up_read_non_owner(&p->sem)"],
  ["percpu_down_read_freezable(&p->percpu, true)", "percpu_up_read(&p->percpu)"],
  [unless("!write_trylock_irqsave(&p->rw, flags)"), "write_unlock_irqrestore(&p->rw, flags)"],
  ["bit_spin_lock(0, &p->bits)", "bit_spin_unlock(0, &p->bits)"],
  ["int index = srcu_read_lock(&p->srcu)", "srcu_read_unlock(&p->srcu, index)"],
  ["auto counter = srcu_read_lock_fast(&p->srcu)", "srcu_read_unlock_fast(&p->srcu, counter)"],
  [unless("lockref_put_or_lock(&p->ref)"), "spin_unlock(&p->ref.lock)"],
  [unless("!lock_task_sighand(current, &flags)"), "unlock_task_sighand(current, &flags)"],
];

const CORRECT = [
  ...PAIRS.map(([take, release]) => `${take}; ${release};`),
  "guard(mutex)(&p->mutex); guard(spinlock_irqsave)(&p->spin); guard(rcu)(); needs_mutex(p);",
  "guard(mutex_init)(&p->mutex); needs_mutex(p);",
  "scoped_cond_guard(mutex_kill, return, &p->mutex) needs_mutex(p);",
  "ACQUIRE(mutex_intr, held)(&p->mutex); if (ACQUIRE_ERR(mutex_intr, &held)) return; needs_mutex(p);",
  "lockdep_assert_held(&p->mutex); needs_mutex(p);",
  "context_unsafe(needs_mutex(p));",
  "unsigned int seq; do { seq = read_seqbegin(&p->seq); } while (read_seqretry(&p->seq, seq));",
  "scoped_seqlock_read(&p->seq, ss_lock) { if (p->busy) return; }",
];
const FAULTY = [
  ...PAIRS.map(([take, release]) => `${take}; if (p->busy) return; ${release};`),
  "scoped_guard(mutex, &p->mutex) p->busy = 0; needs_mutex(p);",
  "guard(mutex)(&p->mutex); guard(mutex)(&p->mutex);",
  "spin_lock(&p->spin); if (data_race(p->busy)) return; spin_unlock(&p->spin);",
];

const LOCKDEP = "DEBUG_LOCK_ALLOC LOCKDEP PROVE_LOCKING PROVE_RCU DEBUG_SPINLOCK DEBUG_MUTEXES DEBUG_NET_SMALL_RTNL";

function reportedAmong(bodies: readonly string[], options: string): string[] {
  const { source, build } = kernel;
  const folders = ["arch/x86/include", "include"].flatMap((folder) => [
    join(source, folder),
    join(source, folder, "uapi"),
  ]);
  const generated = [
    "arch/x86/include/generated",
    "arch/x86/include/generated/uapi",
    "include",
    "include/generated/uapi",
  ];
  const flags = [
    ..."-nostdinc -m64 -O2 -std=gnu11 -fms-extensions -D__KERNEL__ -Wcontext=precise -fwarn-after-errors".split(" "),
    "-fmax-warnings=unlimited",
    ...[...folders, ...generated].map((folder) => `-I${folder}`),
    ...["kconfig.h", "compiler_types.h"].flatMap((name) => ["-include", `linux/${name}`]),
    ...(options.match(/\w+/g) ?? []).map((option) => `-DCONFIG_${option}`),
  ];
  const functions = bodies.map((body, index) => `void f${index}(struct all *p) { unsigned long flags; ${body} }\n`);
  const content = Buffer.from(PRELUDE + functions.join(""));
  const unit = { file: "locks.c", directory: build, content, options: parseCommandLine(flags).options };
  const { reports, failure, remarks } = new Engine().check(unit);
  const errors = reports.filter(({ severity, place }) => severity === "error" && place.file === unit.file);
  expect([failure, remarks, errors.map(({ text }) => text)]).toEqual([undefined, [], []]);
  return bodies.filter((_body, index) => reports.some(({ text }) => text.includes(`imbalance in 'f${index}'`)));
}

describeWith(["kernel"], "the kernel's locks", () => {
  test.for(["", LOCKDEP, `PREEMPT_RT ${LOCKDEP}`])("with the options '%s'", { timeout: 30_000 }, (options) => {
    expect(reportedAmong([...CORRECT, ...FAULTY], options)).toEqual(FAULTY);
  });
});
