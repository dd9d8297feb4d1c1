/** The lock functions that need no annotation, in the words of the `lock` directive. */

import { memberKey } from "../../../facet.ts";
import type { UnitFacts } from "../../dataflow/unit-code.ts";
import { type LockRule, type LockRules, parseLockRule } from "../../options/lock-rules.ts";

/** For each group of locks, the settings that its rules share. `{a,b}` stands for both spellings, as in a shell. */
// biome-ignore format: a table
const TABLE: Readonly<Record<string, readonly string[]>> = {
  "kind=spinlock": [
    "acquire {,raw_,_raw_,__raw_,rt_}spin_lock{,_bh,_irq,_irq_disable,_irqsave,_nested,_nest_lock,_irqsave_nested} do_raw_spin_lock",
    "try {,_,raw_,_raw_,__raw_,rt_}spin_trylock{,_bh,_irq,_irq_disable,_irqsave} do_raw_spin_trylock",
    "try {,_}atomic_dec_and{,_raw}_lock{,_irqsave} refcount_dec_and_lock{,_irqsave} arg=2",
    "release {,raw_,_raw_,__raw_,rt_}spin_unlock{,_bh,_irq,_irq_enable,_irqrestore} do_raw_spin_unlock",
  ],
  "kind=rwlock": [
    "acquire {,_raw_,__raw_,rt_}read_lock{,_bh,_irq,_irqsave} do_raw_read_lock nests=yes",
    "acquire {,_raw_,__raw_,rt_}write_lock{,_bh,_irq,_irqsave,_nested} do_raw_write_lock",
    "try {,_raw_,__raw_,do_raw_,rt_}read_trylock nests=yes",
    "try {,_,_raw_,__raw_,do_raw_,rt_}write_trylock{,_irqsave}",
    "release {,_raw_,__raw_,do_raw_,rt_}{read,write}_unlock{,_bh,_irq,_irqrestore}",
  ],
  "kind=bit_spinlock arg=2 nests=yes": ["acquire bit_spin_lock", "try bit_spin_trylock", "release {,__}bit_spin_unlock"],
  "kind=local_lock nests=yes": ["acquire local_{,try}lock_acquire", "release local_lock_release"],
  "kind=mutex": [
    "acquire {,rt_}mutex_lock{,_nested} mutex_lock_io{,_nested} _{,rt_}mutex_lock_nest_lock",
    "acquire {,rt_}mutex_lock_{interruptible,killable}{,_nested} _mutex_lock_killable when=no-error",
    "try {,rt_}mutex_trylock _mutex_trylock_nest_lock",
    "try {atomic,refcount}_dec_and_mutex_lock arg=2",
    "release {,rt_}mutex_unlock",
  ],
  // Without a context a wait for one cannot fail, and with one a second wait returns an error.
  "kind=ww_mutex nests=yes": [
    "acquire ww_mutex_lock when=ok",
    "acquire ww_mutex_lock_slow",
    "acquire ww_mutex_lock{,_slow}_interruptible when=no-error",
    "try ww_mutex_trylock",
    "release ww_mutex_unlock",
    "ignore ww_acquire_{init,done,fini}",
  ],
  "kind=rwsem": [
    "acquire down_read{,_nested,_non_owner} nests=yes",
    "acquire down_read_{interruptible,killable,killable_nested} when=no-error nests=yes",
    "acquire down_write{,_nested} _down_write_nest_lock",
    "acquire down_write_killable{,_nested} when=no-error",
    "try down_read_trylock nests=yes",
    "try down_write_trylock",
    "release up_{read,read_non_owner,write}",
  ],
  "kind=percpu_rwsem": [
    "acquire percpu_down_read{,_freezable} nests=yes",
    "acquire percpu_down_write",
    "try percpu_down_read_trylock nests=yes",
    "release percpu_up_{read,write}",
  ],
  "kind=socket": ["acquire lock_sock{,_fast}{,_nested} sockopt_lock_sock", "release {,sockopt_}release_sock unlock_sock_fast"],
  "kind=mutex name=rtnl_mutex": [
    "acquire rtnl{,_net}_lock",
    "acquire rtnl{,_net}_lock_{interruptible,killable} when=no-error",
    "try rtnl{,_net}_trylock refcount_dec_and_rtnl_lock",
    "release {,__}rtnl_unlock rtnl_net_unlock netdev_run_todo",
  ],
  "kind=rcu name=RCU nests=yes": ["acquire rcu_read_lock", "release rcu_read_unlock"],
  "kind=rcu name=RCU_BH nests=yes": ["acquire rcu_read_lock_bh", "release rcu_read_unlock_bh"],
  "kind=rcu name=RCU_SCHED nests=yes": [
    "acquire rcu_read_lock_sched{,_notrace}",
    "release rcu_read_unlock_sched{,_notrace}",
  ],
  "kind=rcu name=RCU_TRACE nests=yes": ["acquire rcu_read_lock{,_tasks}_trace", "release rcu_read_unlock{,_tasks}_trace"],
  "kind=srcu nests=yes": [
    "acquire {,__}srcu_read_lock{,_nmisafe,_fast,_fast_updown}{,_notrace}",
    "release {,__}srcu_read_unlock{,_nmisafe,_fast,_fast_updown}{,_notrace}",
  ],
  // These leave half of the work to a callback or to another file, so the half that is seen is not counted.
  "kind=other": [
    "ignore srcu_{down,up}_read{,_fast}",
    "ignore kref_put_{lock,mutex} pte_unmap __pte_offset_map{,_lock} __sb_{start_write{,_trylock},end_write}",
  ],
  // Its annotation does not hold for a tree that has an external lock.
  "kind=maple_tree": ["ignore mas_nomem{,_nofail}"],
  // These take the queue for its `limits_lock`. Having no kind, it fits that mutex where the code names it.
  "nests=no": ["acquire queue_limits_start_update", "release queue_limits_{cancel_update,commit_update{,_frozen}}"],
  "kind=pthread": [
    "acquire pthread_{mutex_lock,spin_lock,rwlock_wrlock} when=ok",
    "acquire pthread_rwlock_rdlock when=ok nests=yes",
    "try pthread_{mutex_trylock,spin_trylock,rwlock_trywrlock} when=not-busy",
    "try pthread_rwlock_tryrdlock when=not-busy nests=yes",
    "try pthread_{mutex_{timed,clock}lock,rwlock_{timed,clock}wrlock} when=not-late",
    "try pthread_rwlock_{timed,clock}rdlock when=not-late nests=yes",
    "release pthread_{mutex,spin,rwlock}_unlock",
    "require pthread_cond_{,timed,clock}wait arg=2",
  ],
  // These touch no lock, but decide on which paths one is held.
  "kind=none": [
    "error-pointer ERR_PTR",
    // A reader uses the lowest bit of the count to say that it has taken the lock instead.
    "even read_seqbegin",
    "exit __builtin_{trap,abort} abort exit _exit",
  ],
};

/** glibc's `pthread_cleanup_push()` keeps the handler in this variable, through which `pthread_cleanup_pop()` calls it. */
export const CLEANUP_HANDLER = "__cancel_routine";

/** The functions in these members keep their place by holding locks, which another member's function releases. */
export const ITERATOR_MEMBERS = [memberKey("seq_operations", "start"), memberKey("seq_operations", "next")];

const FOR_CLANG_ONLY = [
  /^class_\w+_(?:con|de)structor$/,
  /^__\w+_cleanup_ctx$/,
  // A reader of a sequence lock mostly takes nothing. Whoever does take it takes the spinlock inside.
  /^_*(?:read|write|need|done)_seq(?:begin|retry|lock|unlock)/,
  // What `srcu_dereference_check()` calls, though its condition may name another lock that will do.
  /^__srcu_read_lock_must_hold$/,
];

/**
 * Whether a function's annotations say what clang is to believe, and not what the function does. clang does not look
 * into inline functions, so a guard's release is annotated on an empty function that runs beside the real one:
 *
 *     void class_mutex_destructor(class_mutex_t *_T) __no_context_analysis { mutex_unlock(_T->lock); }
 *     void __class_mutex_cleanup_ctx(class_mutex_t **_T) __releases(*(struct mutex **)_T) { }
 *
 * Of such functions only the body counts.
 */
export function isAnnotatedForClangOnly(name: string): boolean {
  return FOR_CLANG_ONLY.some((pattern) => pattern.test(name));
}

/** `scoped_guard()` and `ACQUIRE_ERR()` ask these whether a guard has got its lock. */
export function isGuardAccessor(name: string): boolean {
  return /^class_\w+_lock_(?:ptr|err)$/.test(name);
}

/** These are written with other functions of the table, so their bodies can be held to their rules. */
export function isWrapper(name: string): boolean {
  return /_dec_and_(?!rtnl)|^queue_limits_commit_update$/.test(name) && builtInRules().has(name);
}

/** Whether a rule stands for all that its function does to locks. */
export function describesLocking(rule: LockRule | undefined): rule is LockRule {
  return rule !== undefined && rule.role !== "error-pointer" && rule.role !== "even" && rule.role !== "exit";
}

/** Expands the innermost braces first. */
export function spellings(word: string): string[] {
  const group = /\{([^{}]*)\}/.exec(word);
  if (group === null) return [word];
  return group[1].split(",").flatMap((choice) => spellings(word.replace(group[0], choice)));
}

/** For each row of the table, the rules of its functions. */
export function tableRows(): [string, LockRule][][] {
  return Object.entries(TABLE).flatMap(([shared, lines]) =>
    lines.map((line) => parseLockRule(`${line} ${shared}`.split(" ").flatMap(spellings))),
  );
}

let builtIn: LockRules | undefined;

function builtInRules(): LockRules {
  builtIn ??= new Map(tableRows().flat());
  return builtIn;
}

/** No call shows which pthread mutexes are recursive, so in a file that makes one, all may be taken again. */
export function recursiveMutexRules({ globalNamed, usesAnyOf }: UnitFacts): [string, LockRule][] {
  if (globalNamed("pthread_mutex_lock") === undefined) return [];
  if (!usesAnyOf(["PTHREAD_MUTEX_RECURSIVE", "PTHREAD_MUTEX_RECURSIVE_NP"])) return [];
  return [...builtInRules()]
    .filter(([name]) => name.startsWith("pthread_mutex_"))
    .map(([name, rule]) => [name, { ...rule, nests: true }]);
}

/** A project's own rules replace the built-in ones for the functions that they name. */
export function lockRules(own: LockRules): LockRules {
  return own.size === 0 ? builtInRules() : new Map<string, LockRule>([...builtInRules(), ...own]);
}
