/** The names are spelt out here, so that no row of the table can go, or change its meaning, unnoticed. */
import { expect, test } from "vitest";
import { checkInMemory } from "../../testing/support.ts";
import { tableRows } from "./table.ts";

const CALL = /\b(?!(?:if|return|while)\b)(\w+)\(/g;

function findings(body: string, definitions = ""): string[] {
  const names = new Set(Array.from(body.matchAll(CALL), ([, name]) => name));
  const declarations = [...names].filter((name) => !definitions.includes(`${name}(`) && !name.startsWith("__builtin"));
  const source = `${declarations.map((name) => `int ${name}(int *, ...);`).join("")} ${definitions}
    static void f(int *l, int *x) { ${body} }\n`;
  const { reports, remarks } = checkInMemory({ "main.c": source }, "-Wcontext=precise -Wno-decl");
  return [...reports.map(({ text }) => text.replace(/.*' is /, "")), ...remarks];
}

const unless = (failure: string) => `if (${failure}) return`;
const ONCE = false;
const NESTS = true;

/** A way to take a lock, the way to release it, and whether its holder may wait for it again. */
const PAIRS: [take: string, release: string, nests?: boolean][] = [
  ["spin_lock_bh(l)", "spin_unlock_bh(l)", ONCE],
  [unless("!spin_trylock(l)"), "raw_spin_unlock(l)"],
  [unless("!atomic_dec_and_lock(x, l)"), "spin_unlock(l)"],
  ["read_lock(l)", "read_unlock(l)", NESTS],
  ["write_lock_irq(l)", "write_unlock_irq(l)", ONCE],
  [unless("!read_trylock(l)"), "read_unlock(l)"],
  [unless("!write_trylock(l)"), "write_unlock(l)"],
  ["bit_spin_lock(x, l)", "bit_spin_unlock(x, l)", NESTS],
  [unless("!bit_spin_trylock(x, l)"), "__bit_spin_unlock(x, l)"],
  ["local_lock_acquire(l)", "local_lock_release(l)", NESTS],
  ["mutex_lock(l)", "mutex_unlock(l)", ONCE],
  [unless("mutex_lock_killable(l) < 0"), "mutex_unlock(l)", ONCE],
  [unless("!rt_mutex_trylock(l)"), "rt_mutex_unlock(l)"],
  [unless("!refcount_dec_and_mutex_lock(x, l)"), "mutex_unlock(l)"],
  ["ww_mutex_lock(l, x)", "ww_mutex_unlock(l)", NESTS],
  ["ww_mutex_lock_slow(l, x)", "ww_mutex_unlock(l)", NESTS],
  [unless("ww_mutex_lock_interruptible(l, x) < 0"), "ww_mutex_unlock(l)"],
  [unless("!ww_mutex_trylock(l, x)"), "ww_mutex_unlock(l)"],
  ["down_read(l)", "up_read(l)", NESTS],
  [unless("down_read_killable(l) < 0"), "up_read(l)"],
  ["down_write(l)", "up_write(l)", ONCE],
  [unless("down_write_killable(l) < 0"), "up_write(l)", ONCE],
  [unless("!down_read_trylock(l)"), "up_read(l)"],
  [unless("!down_write_trylock(l)"), "up_write(l)"],
  ["percpu_down_read(l)", "percpu_up_read(l)", NESTS],
  ["percpu_down_write(l)", "percpu_up_write(l)", ONCE],
  [unless("!percpu_down_read_trylock(l)"), "percpu_up_read(l)"],
  ["lock_sock(l)", "release_sock(l)", ONCE],
  ["rtnl_lock(l)", "netdev_run_todo(x)", ONCE],
  [unless("rtnl_lock_killable(l) < 0"), "rtnl_unlock(x)", ONCE],
  [unless("!rtnl_trylock(l)"), "rtnl_unlock(x)"],
  ["rcu_read_lock(l)", "rcu_read_unlock(x)", NESTS],
  ["rcu_read_lock_bh(l)", "rcu_read_unlock_bh(x)", NESTS],
  ["rcu_read_lock_sched(l)", "rcu_read_unlock_sched(x)", NESTS],
  ["rcu_read_lock_trace(l)", "rcu_read_unlock_trace(x)", NESTS],
  ["srcu_read_lock(l)", "srcu_read_unlock(l)", NESTS],
  ["queue_limits_start_update(l)", "queue_limits_commit_update(l)", ONCE],
  ["pthread_mutex_lock(l)", "pthread_mutex_unlock(l)", ONCE],
  ["pthread_rwlock_rdlock(l)", "pthread_rwlock_unlock(l)", NESTS],
  [unless("pthread_mutex_trylock(l) == 16"), "pthread_mutex_unlock(l)"],
  [unless("pthread_rwlock_tryrdlock(l) == 16"), "pthread_rwlock_unlock(l)"],
  [unless("pthread_mutex_timedlock(l) == 110"), "pthread_mutex_unlock(l)"],
  [unless("pthread_rwlock_timedrdlock(l) == 110"), "pthread_rwlock_unlock(l)"],
];

test.for(PAIRS)("%s; %s", ([take, release, nests]) => {
  expect(findings(`${take}; ${release};`)).toEqual([]);
  expect(findings(`${take};`)).toEqual(["still held on return"]);
  // A release that is only taken for one by its name would hide the second.
  expect(findings(`${take}; ${release}; ${release};`)).toEqual(["released but not held"]);
  if (nests === undefined) return;
  const twice = findings(`${take}; ${take}; ${release}; ${release};`);
  expect(twice.includes("taken while already held")).toBe(!nests);
});

const annotated = (name: string) => `void ${name}(int *l) __attribute__((context(l, 0, 1)));`;

/** Each body is correct, and gets a finding if its function goes by another name. */
const OTHERS: [name: string, body: string, definitions?: string][] = [
  ["ww_acquire_init", "ww_acquire_init(l);", annotated("ww_acquire_init")],
  ["srcu_down_read", "srcu_down_read(l);", annotated("srcu_down_read")],
  ["mas_nomem", "mas_nomem(l);", annotated("mas_nomem")],
  ["kref_put_lock", "kref_put_lock(l);", annotated("kref_put_lock")],
  ["exit", "spin_lock(l); if (*x) exit(x); else spin_unlock(l);"],
  ["read_seqbegin", "spin_lock(l); if (!(read_seqbegin(x) & 1)) spin_unlock(l);"],
  [
    "ERR_PTR",
    "spin_lock(l); if (!*x || (unsigned long)ERR_PTR(*x) >= -4095UL) spin_unlock(l);",
    "static inline void *ERR_PTR(long error) { return (void *)error; }",
  ],
];

test.for(OTHERS)("%s", ([name, body, definitions = ""]) => {
  expect(findings(body, definitions)).toEqual([]);
  expect(findings(body.replace(name, "other"), definitions.replace(name, "other"))).toEqual(["still held on return"]);
});

test("pthread_cond_wait", () => {
  const body = "pthread_mutex_lock(x + 1); pthread_mutex_unlock(x + 1); pthread_cond_wait(l, x + 1);";
  expect(findings(body)).toEqual(["not held for a call that needs it"]);
});

test("every row has a test above", () => {
  const called = Array.from(PAIRS.join().matchAll(CALL), ([, name]) => name);
  const tested = new Set([...called, ...OTHERS.map(([name]) => name), "pthread_cond_wait"]);
  expect(tableRows().filter((row) => !row.some(([name]) => tested.has(name)))).toEqual([]);
});
