/** What is known of the kernel and of libc, in the words of the `flow` directive. The locks come from their own table. */
import { type AtomicKind, addFlowRule, type FlowRule } from "../../options/flow-rules.ts";
import type { LockRule } from "../../options/lock-rules.ts";
import type { AnalysisOptions } from "../../options/options.ts";
import { lockRules, spellings } from "../locks/table.ts";

/** `{a,b}` stands for both spellings, as in a shell. */
// biome-ignore format: a table
const TABLE: readonly string[] = [
  "is-error IS_ERR",
  "is-error-or-null IS_ERR_OR_NULL",
  "error-pointer ERR_PTR ERR_CAST",
  "error-code PTR_ERR",
  "exit __builtin_{trap,abort} abort exit _exit _Exit panic longjmp siglongjmp",
  "asks-context preempt_count {,arch_}irqs_disabled in_{atomic,interrupt,task,softirq,hardirq} preemptible drm_can_sleep",
  "faults-off pagefault_disable",
  "faults-on pagefault_enable",
  // Both arms of `alloc_hooks()` make the same call.
  "false mem_alloc_profiling_enabled",

  "enters {,raw_,arch_,native_}local_irq_{disable,save} kind=irq",
  "leaves {,raw_,arch_,native_}local_irq_{enable,restore} {,raw_,arch_}safe_halt kind=irq",
  "enters preempt_disable{,_notrace} {,__}preempt_count_add get_cpu kernel_fpu_begin{,_mask} kind=preempt",
  "leaves preempt_enable{,_notrace,_no_resched} {,__}preempt_count_sub __preempt_count_dec_and_test put_cpu kernel_fpu_end kind=preempt",
  "enters local_bh_disable __local_bh_disable_ip kind=bh",
  "leaves {,_}local_bh_enable {,__}local_bh_enable_ip kind=bh",

  "sleeps might_{sleep,resched,fault} __might_{sleep,fault} dynamic_might_resched {,_,__}cond_resched yield",
  "sleeps {,io_}schedule{,_timeout} schedule_timeout_{interruptible,uninterruptible,killable,idle} schedule_hrtimeout{,_range}",
  "sleeps msleep{,_interruptible} ssleep usleep_range{,_state,_idle}",
  "sleeps wait_for_completion{,_io,_interruptible,_killable}{,_timeout} wait_event{,_interruptible,_killable}{,_timeout}",
  "sleeps down{,_interruptible,_killable,_timeout} console_lock cpus_read_lock",
  "sleeps synchronize_{rcu,srcu}{,_expedited} synchronize_{net,irq} rcu_barrier {free,disable}_irq {,devm_}request{,_threaded}_irq",
  "sleeps {flush,cancel}{,_delayed}_work_sync flush{,_delayed}_work {,__}flush_workqueue {drain,destroy}_workqueue kthread_stop",
  "sleeps {,_,__}copy_{from,to}_user {,v}memdup_user{,_nul} strndup_user strncpy_from_user",
  "sleeps v{m,z}alloc{,_node,_user,_32} vunmap vfree ioremap{,_wc,_uc,_cache} request_firmware",
  "sleeps clk_{prepare,unprepare,set_rate} regulator_{enable,disable} i2c_transfer spi_sync usb_{control_msg,bulk_msg,kill_urb}",
  "sleeps i2c_smbus_{read,write}_{byte,byte_data,word_data,block_data,i2c_block_data} {,un}register_netdev",
  "sleeps {k,kv}{m,z}alloc{,_node} kstrdup kmem_cache_{,z}alloc alloc_skb gfp=2",
  "sleeps might_alloc gfp=1",
  "sleeps {k,kv}{calloc,malloc_array} kmemdup kstrndup krealloc devm_k{m,z}alloc gfp=3",
  // These let go of the caller's lock while they wait, or only keep the flags for later.
  "never-sleeps __cond_resched_{lock,rwlock_read,rwlock_write} cond_resched_{lock,rcu} __might_resched",
  "never-sleeps __xa_{store,insert,alloc,alloc_cyclic,cmpxchg} xas_nomem gfp_pfmemalloc_allowed",
  // These sleep only in a context where they may.
  "never-sleeps kvfree_call_rcu __pm_runtime_{idle,suspend,resume}",
  // A test that has failed may sleep to say so.
  "never-sleeps __kunit_do_failed_assertion kunit_do_failed_assertion",
  "never-sleeps {,__}{kfree_skb,consume_skb} kfree kvfree kmem_cache_free kref_put put_device kobject_put {,__}free_pages",

  "frees free cfree {k,kv,v}free{,_sensitive} kfree_{const,nolock} kzfree vfree_atomic free_percpu",
  "frees {,__}kfree_skb kfree_skb_reason {,napi_}consume_skb dev_{kfree,consume}_skb{,_any,_irq} dev_kfree_skb_{any,irq}_reason",
  "frees free_netdev bitmap_free fclose closedir freeaddrinfo",
  "frees kmem_cache_free devm_kfree sk_skb_reason_drop dma_pool_free arg=2",
  "frees mempool_free",
  "frees realloc reallocarray krealloc{,_array,_node_align} when=nonzero",
  "keeps skb_get refcount_{inc,add} kref_get",

  "returns-null malloc calloc realloc reallocarray aligned_alloc str{,n}dup fopen fdopen opendir",
  "returns-null {k,kv,v}{m,z}alloc{,_node} {k,kv,v}{calloc,malloc_array}{,_node} krealloc{,_array,_node_align} kmalloc_node_track_caller",
  "returns-null kmemdup{,_nul,_array} kstr{,n}dup kstrdup_const k{,v}asprintf kmem_cache_{,z}alloc{,_node,_lru} mempool_alloc",
  "returns-null devm_k{malloc,zalloc,calloc,malloc_array,memdup,strdup,asprintf} dma{,m}_alloc_{coherent,attrs} dma_pool_{,z}alloc",
  "returns-null {,__}alloc_skb {,__}netdev_alloc_skb dev_alloc_skb skb_{clone,copy} alloc_{netdev,etherdev}_mqs alloc_workqueue",
  "returns-null {,devm_}ioremap{,_wc,_uc} of_iomap pci{,m}_iomap platform_get_resource{,_byname} usb_alloc_urb",
  "returns-null {,__}alloc_pages{,_node} folio_alloc vmap",
  "returns-null of_{parse_phandle,get_child_by_name,find_node_by_name,find_node_by_path,find_compatible_node,get_parent}",
  "returns-error {,v}memdup_user{,_nul} strndup_user filp_open kthread_{run,create,create_on_node} {class,device}_create",
  "returns-error devm_ioremap_resource devm_platform_{,get_and_}ioremap_resource{,_byname} {,devm_}{clk,regulator,gpiod}_get",
  "returns-error {,__}{,devm_}regmap_init{,_i2c,_spi,_mmio_clk} syscon_{node_to_regmap,regmap_lookup_by_phandle}",
  "returns-error crypto_alloc_{shash,ahash,skcipher,aead} platform_device_register_full i2c_new_{client,dummy}_device",
  // The core of uverbs has seen to it that a mandatory attribute is there.
  "never-fails uverbs_attr_get{,_uobject,_obj,_alloced_ptr}",
  "returns-error-or-null devm_{clk,gpiod}_get_optional",
  // NULL is their usual success.
  "returns-error-or-null {,__}xa_{store,cmpxchg}",

  "uses {,__builtin_}{mem{cpy,move,cmp},str{cpy,ncpy,cat,cmp,ncmp}} strscpy sized_strscpy arg=1+2",
  "uses {,__builtin_}{memset,strlen,strchr} puts fputs",
  "ignore {,_}printk {,_}dev_{printk,emerg,crit,alert,err,warn,notice,info} dev_err_probe __dynamic_{pr_debug,dev_dbg,netdev_dbg}",
  "ignore netdev_{printk,err,warn,notice,info} __warn_printk warn_slowpath_fmt dump_stack ___ratelimit {,f}printf",
  "ignore lock_{acquire,release,is_held_type} lockdep_{rcu_suspicious,init_map_type} debug_lockdep_rcu_enabled rcu_is_watching",
  "ignore rcu_read_lock{,_bh,_sched,_any}_held trace_hardirqs_{on,off} warn_bogus_irq_restore debug_smp_processor_id __this_cpu_preempt_check",
  "ignore {,__}kasan_check_{read,write} {,__}kcsan_check_access kmemleak_{free,not_leak,ignore} __fortify_{panic,report}",
  "ignore __list_{add,del_entry}_valid_or_report refcount_warn_saturate __bad_copy_{from,to} __copy_overflow",
];

const ATOMIC_LOCKS: Readonly<Record<string, AtomicKind>> = {
  spinlock: "spinlock",
  rwlock: "spinlock",
  bit_spinlock: "spinlock",
  rcu: "rcu",
};
const SLEEPING_LOCKS = new Set(["mutex", "ww_mutex", "rwsem", "percpu_rwsem", "socket"]);

function ruleOfLock(name: string, { role, kind, lock, when }: LockRule): FlowRule | undefined {
  if (SLEEPING_LOCKS.has(kind)) return { sleeps: role === "acquire" };
  if (!Object.hasOwn(ATOMIC_LOCKS, kind) || lock === "RCU_TRACE") return undefined;
  const kinds = [ATOMIC_LOCKS[kind]];
  if (/_irq/.test(name)) kinds.push("irq");
  if (name.endsWith("_bh")) kinds.push("bh");
  if (role === "release") return { leaves: kinds };
  const isSure = (role === "acquire" || role === "try") && (when === "always" || when === "nonzero");
  return isSure ? { enters: kinds, needsSuccess: when === "nonzero" } : undefined;
}

let builtIn: Map<string, FlowRule> | undefined;

function builtInRules(): ReadonlyMap<string, FlowRule> {
  if (builtIn === undefined) {
    builtIn = new Map();
    for (const line of TABLE) addFlowRule(builtIn, line.split(" ").flatMap(spellings));
  }
  return builtIn;
}

/** A project's own rules add to the built-in ones, and win where both speak of the same thing. */
export function ruleFinder(options: AnalysisOptions): (name: string) => FlowRule | undefined {
  const locks = lockRules(options.lockRules);
  const found = new Map<string, FlowRule | undefined>();
  const find = (spelt: string): FlowRule | undefined => {
    // Since Linux 6.10, `kmalloc` is a macro for a function such as `_kmalloc_noprof`.
    const name = spelt.replace(/^_*(\w+)_noprof$/, "$1");
    const own = options.flowRules.get(spelt) ?? options.flowRules.get(name);
    if (own?.isIgnored) return own;
    if (/^(?:__)?trace_|^__traceiter_/.test(name) && own === undefined && !options.isHosted) return { isIgnored: true };
    const lock = locks.get(name);
    const parts = [lock && ruleOfLock(name, lock), builtInRules().get(name), own];
    return parts.some(Boolean) ? Object.assign({}, ...parts) : undefined;
  };
  return (name) => {
    if (!found.has(name)) found.set(name, find(name));
    return found.get(name);
  };
}
