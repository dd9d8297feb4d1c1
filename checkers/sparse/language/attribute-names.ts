/** The attributes for which `__has_attribute` gives 1: those of sparse 0.6.4, since the answer steers what is compiled. */
export const ATTRIBUTE_NAMES: ReadonlySet<string> = new Set(
  `
  BELOW100 OS_Task OS_main OS_task abi_tag absdata address address_space alias aligned alloc_align alloc_size
  altivec always_inline artificial assume_aligned aux bank_switch based below100 bitwise bnd_instrument bnd_legacy
  bnd_variable_size bounded break_handler brk_interrupt callee_pop_aggregate_return cb cdecl cleanup
  cmse_nonsecure_call cmse_nonsecure_entry cold common common_object const constructor context critical deprecated
  designated_init destructor disinterrupt dllexport dllimport eightbit_data either error exception exception_handler
  externally_visible far fast_interrupt fastcall flatten force force_align_arg_pointer format format_arg
  forwarder_section function_return function_return_mem function_return_reg function_vector gcc_struct gnu_inline
  hidden hot hotpatch ifunc indirect_branch indirect_branch_call indirect_branch_jump init_priority interfacearm
  internal interrupt interrupt_handler interrupt_thread io io_low isr jli_always jli_fixed keep_interrupts_masked
  kernel kspisusp l1_data l1_data_A l1_data_B l1_text l2 leaf long_call longcall lower malloc may_alias maybe_unused
  medium_call micromips mips16 mode model monitor ms_abi ms_hook_prologue ms_struct naked near nested nested_ready
  nesting nmi nmi_handler no_address_safety_analysis no_caller_saved_registers no_gccisr no_icf
  no_instrument_function no_profile_instrument_function no_reorder no_sanitize no_sanitize_address
  no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_limit nocast nocf_check noclone nocommon
  nocompression noderef nodiscard noinit noinline noipa nomicromips nomips16 nonnull nonstring noplt noreturn
  nosave_low_regs not_nested nothrow notshared optimize packed partial_save patchable_function_entry pcs persistent
  progmem protected pure reentrant regparm renesas resbank reset returns_nonnull returns_twice s390_vector_bool
  saddr safe save_all save_volatiles saveall scalar_storage_order sda section secure_call selectany sentinel shared
  short_call shortcall signal simd sp_switch spu_vector sseregparm stack_protect stdcall syscall_linkage sysv_abi
  target target_clones tda thiscall tiny tiny_data tls_model transaction_callable transaction_may_cancel_outer
  transaction_pure transaction_safe transaction_safe_dynamic transaction_unsafe transaction_wrap transparent_union
  trap_exit trapa_handler uncached unused upper use_debug_exception_return use_shadow_register_set used vector
  vector_size version_id visibility vliw volatile wakeup warm warn_if_not_aligned warn_unused warn_unused_result
  warning weak weakref zda
`
    .trim()
    .split(/\s+/),
);

/** Attributes of newer compilers, which are accepted but not advertised. */
export const NEWER_ATTRIBUTE_NAMES: ReadonlySet<string> = new Set(
  `
  access assume btf_decl_tag btf_type_tag copy counted_by counted_by_or_null diagnose_as_builtin
  disable_sanitizer_instrumentation enum_extensibility fallthrough fd_arg fd_arg_read fd_arg_write flag_enum
  musttail no_sanitize_coverage no_stack_protector null_terminated_string_arg overloadable pass_dynamic_object_size
  pass_object_size preserve_access_index preserve_most reproducible retain sized_by strict_flex_array symver
  tainted_args unavailable uninitialized unsequenced zero_call_used_regs nodebug min_vector_width
  enable_if diagnose_if no_builtin noescape nomerge internal_linkage nonnull_if_nonzero sized_by_or_null hardbool
  ext_vector_type neon_vector_type neon_polyvector_type target_version strub
  randomize_layout no_randomize_layout kcfi_salt unsafe_buffer_usage cfi_canonical_jump_table
`
    .trim()
    .split(/\s+/),
);

/** What `__has_c_attribute` gives for the attributes of C23. */
export const STANDARD_ATTRIBUTE_VERSIONS: ReadonlyMap<string, string> = new Map([
  ["deprecated", "201904L"],
  ["fallthrough", "201910L"],
  ["maybe_unused", "202106L"],
  ["nodiscard", "202003L"],
  ["noreturn", "202202L"],
  ["_Noreturn", "202202L"],
  ["reproducible", "202207L"],
  ["unsequenced", "202207L"],
]);

/** `__packed__` and `packed` are one attribute. */
export function plainAttributeName(spelling: string): string {
  return spelling.startsWith("__") ? spelling.slice(2, spelling.endsWith("__") ? -2 : undefined) : spelling;
}
