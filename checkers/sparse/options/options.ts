import type { Machine } from "../targets/machine.ts";
import type { Target } from "../targets/target.ts";
import type { FlowRules } from "./flow-rules.ts";
import type { LockRules } from "./lock-rules.ts";

/** The passes after which `-fdump-ir` can print, in order. */
export const PASS_NAMES = ["linearize", "mem2reg", "final"] as const;
export type PassName = (typeof PASS_NAMES)[number];

/** What the stages after the preprocessor need of the command line. */
export interface AnalysisOptions {
  readonly target: Target;
  /** The `-W` flags that are on, without the `-W`. */
  readonly warnings: ReadonlySet<string>;
  /** The year of the C standard: 1989, 1994, 1999, 2011, 2017 or 2023. */
  readonly standard: number;
  readonly gnuExtensions: boolean;
  readonly pedantic: boolean;
  readonly bitfieldsAreUnsigned: boolean;
  /** `-Wcontext=precise`. */
  readonly preciseContext: boolean;
  /** Something follows all that a function does, so its cleanup calls and the sizes of its arrays are worked out. */
  readonly needsWholeGraph: boolean;
  /** The gate checks a project outside the kernel, so `htons()` and its like are the C library's. */
  readonly isHosted?: boolean;
  /** `-flock=`, by function. */
  readonly lockRules: LockRules;
  /** `-fflow=`, by function. */
  readonly flowRules: FlowRules;
  /** The flow checker takes the place of sparse's checks. */
  readonly followsFlow?: boolean;
  /** `-fmemcpy-max-count`. */
  readonly memcpyMaxCount: number;
  /** How many times `-v` was given. */
  readonly verbosity: number;
  /** The words of `-vdata`, `-ventry`, `-vcompound` and the like, without the `-v`. */
  readonly dumps: ReadonlySet<string>;
  /** `--emit=`. */
  readonly emit: "ir" | "xml" | "llvm" | undefined;
  /** Under `--emit=llvm`, `-w` and every `-f` and `-m` flag: those that a checker ignores may matter. Else empty. */
  readonly compilerFlags: readonly string[];
  /** The flags that steer IR passes (`-fdump-ir...`, `-fmem2reg...`, `-flinearize...`, `-foptim...`), as given. */
  readonly passFlags: readonly string[];
}

/** The folders that are searched for headers, in this order. */
export interface IncludePaths {
  /** Whether `#include "..."` looks beside the including file first; `-I-` turns that off. */
  readonly searchesHome: boolean;
  /** For `#include "..."` only. */
  readonly quoted: readonly string[];
  readonly angled: readonly string[];
  readonly system: readonly string[];
  /** What `-nostdinc` leaves out. */
  readonly standard: readonly string[];
  readonly after: readonly string[];
}

/** What `-I-` does: the `-I` folders so far serve quoted names only. */
export function splitIncludePaths(paths: IncludePaths): IncludePaths {
  return { ...paths, searchesHome: false, quoted: [...paths.quoted, ...paths.angled], angled: [] };
}

/** A `-D`, or without a body a `-U`. */
export interface MacroChange {
  readonly name: string;
  readonly body: string | undefined;
}

/** All that decides how a unit is checked. */
export interface Options extends AnalysisOptions {
  readonly machine: Machine;
  readonly includePaths: IncludePaths;
  readonly macroChanges: readonly MacroChange[];
  readonly forcedIncludes: readonly string[];
  readonly isHosted: boolean;
  /** What follows `-O`. */
  readonly optimization: string;
  readonly tabStop: number;
  /** `-E`. */
  readonly preprocessOnly: boolean;
  /** `-dM` prints only the macros, `-dD` the text too. */
  readonly macroDump: "only" | "also" | undefined;
  readonly macroBacktrace: boolean;
  /** `-fwarn-after-errors`. */
  readonly warnsAfterErrors: boolean;
  /** `-Wsparse-error`. */
  readonly warningsAreErrors: boolean;
}

export class UsageError extends Error {}
