/** The text that comes before every unit. */
import type { Options } from "../options/options.ts";
import { targetMacros } from "../targets/macros.ts";
import { COMPILED_DECLARATIONS, COMPILED_MACROS, macrosOfCompiler } from "./compiler-prelude.ts";
import { lockAnnotationMacros } from "./lock-annotations.ts";

const STANDARD_VERSIONS: ReadonlyMap<number, string> = new Map([
  [1994, "199409L"],
  [1999, "199901L"],
  [2011, "201112L"],
  [2017, "201710L"],
  [2023, "202311L"],
]);

/** The version of GCC that Debian's sparse 0.6.4 claims to be. Headers choose their features by it. */
const COMPILER_MACROS = [
  "__GNUC__ 12",
  "__GNUC_MINOR__ 2",
  "__GNUC_PATCHLEVEL__ 0",
  "__STDC__ 1",
  "__PRAGMA_REDEFINE_EXTNAME 1",
];

const MEMORY_ORDERS = ["RELAXED 0", "CONSUME 1", "ACQUIRE 2", "RELEASE 3", "ACQ_REL 4", "SEQ_CST 5"];

/** Variable arguments, in terms that the checks need no knowledge of. */
const VARIADIC_MACROS = [
  "__builtin_stdarg_start(a,b) ((a) = (__builtin_va_list)(&(b)))",
  "__builtin_va_start(a,b) ((a) = (__builtin_va_list)&(a))",
  "__builtin_c23_va_start(a,...) __builtin_va_start(a,0)",
  "__builtin_ms_va_start(a,b) ((a) = (__builtin_ms_va_list)(&(b)))",
  "__builtin_va_arg(arg,type) ({ __typeof__(type) __va_arg_ret = *(__typeof__(type) *)(arg); arg += sizeof(type); __va_arg_ret; })",
  "__builtin_va_alist (*(void *)0)",
  "__builtin_va_arg_incr(x) ((x) + 1)",
  "__builtin_va_copy(dest,src) ({ dest = src; (void)0; })",
  "__builtin_ms_va_copy(dest,src) ({ dest = src; (void)0; })",
  "__builtin_va_end(arg)",
  "__builtin_ms_va_end(arg)",
  "__builtin_va_arg_pack()",
];

/** Most are weak, since build systems pass the compiler's own values again. */
export function predefinedText(options: Options): string {
  const { defined = [], lacking = [], isComplete = false } = options.machine.compilerMacros ?? {};
  const weak = [...(isComplete ? [] : ownMacros(options)), ...defined];
  const compiles = options.emit === "llvm";
  const ofPurpose = compiles ? COMPILED_MACROS : [...VARIADIC_MACROS, ...lockAnnotationMacros(options)];
  const firm = ["__extension__", "__pragma__", ...ofPurpose];
  const declarations = compiles ? COMPILED_DECLARATIONS : options.target.builtinDeclarations;
  const lines = [
    // Code under `#ifdef __CHECKER__` is often a stub that would not work if it were run.
    ...(compiles ? [] : ["#define __CHECKER__ 1"]),
    ...lacking.map((name) => `#undef ${name}`),
    ...weak.map((macro) => `#weak_define ${macro}`),
    ...firm.map((macro) => `#define ${macro}`),
  ];
  return `${lines.join("\n")}\n${options.preprocessOnly ? "" : declarations}`;
}

function ownMacros(options: Options): string[] {
  return [
    ...COMPILER_MACROS,
    ...languageMacros(options),
    ...MEMORY_ORDERS.map((order) => `__ATOMIC_${order}`),
    ...targetMacros(options.machine, options.gnuExtensions),
    ...(options.emit === "llvm" ? macrosOfCompiler(options) : []),
  ];
}

function languageMacros({ standard, gnuExtensions, isHosted, optimization }: Options): string[] {
  const macros = [`__STDC_HOSTED__ ${isHosted ? 1 : 0}`];
  if (STANDARD_VERSIONS.has(standard)) macros.push(`__STDC_VERSION__ ${STANDARD_VERSIONS.get(standard)}`);
  if (!gnuExtensions) macros.push("__STRICT_ANSI__ 1");

  if (optimization !== "0") macros.push("__OPTIMIZE__ 1");
  if (optimization === "s" || optimization === "z") macros.push("__OPTIMIZE_SIZE__ 1");
  return macros;
}

/** `-D` and `-U`, in their order. */
export function commandLineText({ macroChanges }: Options): string {
  const lines = macroChanges.map(({ name, body }) =>
    body === undefined ? `#undef ${name}` : `#define ${name} ${body}`,
  );
  // The comment keeps a final backslash from joining two lines.
  return lines.map((line) => `${line.replace(/[\r\n].*/s, "")} /**/\n`).join("");
}
