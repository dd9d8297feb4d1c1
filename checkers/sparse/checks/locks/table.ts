/** The lock functions that need no annotation, in the words of the `lock` directive. */
import { type LockRule, type LockRules, parseLockRule } from "../../options/lock-rules.ts";

/** For each group of locks, the settings that its rules share. `{a,b}` stands for both spellings, as in a shell. */
// biome-ignore format: a table
const TABLE: Readonly<Record<string, readonly string[]>> = {
  "kind=spinlock": [
    "acquire {,raw_,_raw_,__raw_,rt_}spin_lock{,_bh,_irq,_irqsave,_nested,_nest_lock,_irqsave_nested} do_raw_spin_lock",
    "try {,raw_,_raw_,__raw_,rt_}spin_trylock{,_bh,_irq,_irqsave} do_raw_spin_trylock",
    "try {,_}atomic_dec_and{,_raw}_lock{,_irqsave} refcount_dec_and_lock{,_irqsave} arg=2",
    "release {,raw_,_raw_,__raw_,rt_}spin_unlock{,_bh,_irq,_irqrestore} do_raw_spin_unlock",
  ],
  "kind=rwlock": [
    "acquire {,_raw_,__raw_,rt_}read_lock{,_bh,_irq,_irqsave} nests=yes",
    "acquire {,_raw_,__raw_,rt_}write_lock{,_bh,_irq,_irqsave,_nested}",
    "try {,_raw_,__raw_,rt_}read_trylock nests=yes",
    "try {,_raw_,__raw_,rt_}write_trylock",
    "release {,_raw_,__raw_,rt_}{read,write}_unlock{,_bh,_irq,_irqrestore}",
  ],
  "kind=bit_spinlock arg=2 nests=yes": ["acquire bit_spin_lock", "try bit_spin_trylock", "release {,__}bit_spin_unlock"],
  "kind=mutex": [
    "acquire {,rt_}mutex_lock{,_nested} mutex_lock_io{,_nested} _{,rt_}mutex_lock_nest_lock",
    "acquire {,rt_}mutex_lock_{interruptible,killable}{,_nested} when=no-error",
    "try {,rt_}mutex_trylock",
    "try {atomic,refcount}_dec_and_mutex_lock arg=2",
    "release {,rt_}mutex_unlock",
  ],
  "kind=rwsem": [
    "acquire down_read{,_nested} nests=yes",
    "acquire down_read_{interruptible,killable,killable_nested} when=no-error nests=yes",
    "acquire down_write{,_nested} _down_write_nest_lock",
    "acquire down_write_killable{,_nested} when=no-error",
    "try down_read_trylock nests=yes",
    "try down_write_trylock",
    "release up_{read,write}",
  ],
  "kind=percpu_rwsem": [
    "acquire percpu_down_read nests=yes",
    "acquire percpu_down_write",
    "try percpu_down_read_trylock nests=yes",
    "release percpu_up_{read,write}",
  ],
  "kind=socket": ["acquire lock_sock{,_nested,_fast}", "release release_sock unlock_sock_fast"],
  "kind=mutex name=rtnl_mutex": [
    "acquire rtnl_lock",
    "acquire rtnl_lock_{interruptible,killable} when=no-error",
    "try rtnl_trylock refcount_dec_and_rtnl_lock",
    "release {,__}rtnl_unlock netdev_run_todo",
  ],
  "kind=rcu name=RCU nests=yes": ["acquire rcu_read_lock", "release rcu_read_unlock"],
  "kind=rcu name=RCU_BH nests=yes": ["acquire rcu_read_lock_bh", "release rcu_read_unlock_bh"],
  "kind=rcu name=RCU_SCHED nests=yes": [
    "acquire rcu_read_lock_sched{,_notrace}",
    "release rcu_read_unlock_sched{,_notrace}",
  ],
  "kind=srcu nests=yes": [
    "acquire {,__}srcu_read_lock{,_nmisafe,_notrace}",
    "release {,__}srcu_read_unlock{,_nmisafe,_notrace}",
  ],
  // These leave half of the work to a callback or to another file, so the half that is seen is not counted.
  "kind=other": [
    "ignore kref_put_{lock,mutex} pte_unmap __pte_offset_map{,_lock} __sb_{start_write{,_trylock},end_write}",
    "ignore queue_limits_{start,cancel}_update",
  ],
  "kind=pthread": [
    "acquire pthread_{mutex_lock,spin_lock,rwlock_wrlock} when=ok",
    "acquire pthread_rwlock_rdlock when=ok nests=yes",
    "try pthread_{mutex_{try,timed,clock}lock,spin_trylock,rwlock_{try,timed,clock}wrlock} when=zero",
    "try pthread_rwlock_{try,timed,clock}rdlock when=zero nests=yes",
    "release pthread_{mutex,spin,rwlock}_unlock",
    "require pthread_cond_{,timed,clock}wait arg=2",
  ],
};

/** Expands the innermost braces first. */
function spellings(word: string): string[] {
  const group = /\{([^{}]*)\}/.exec(word);
  if (group === null) return [word];
  return group[1].split(",").flatMap((choice) => spellings(word.replace(group[0], choice)));
}

let builtIn: LockRules | undefined;

function builtInRules(): LockRules {
  builtIn ??= new Map(
    Object.entries(TABLE).flatMap(([shared, lines]) =>
      lines.flatMap((line) => parseLockRule(`${line} ${shared}`.split(" ").flatMap(spellings))),
    ),
  );
  return builtIn;
}

/** A project's own rules replace the built-in ones for the functions that they name. */
export function lockRules(own: LockRules): LockRules {
  return own.size === 0 ? builtInRules() : new Map<string, LockRule>([...builtInRules(), ...own]);
}
