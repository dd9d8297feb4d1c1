/** All that the driver knows of a checker. Units, jobs and outcomes are plain data: they cross threads and sockets. */

import type { Facets, FileSummaries } from "./facet.ts";
import type { Finding } from "./finding.ts";
import type { SourceView } from "./support/source-view.ts";

export * from "./finding.ts";

export interface CompileUnit {
  /** Absolute path of the source file. */
  readonly file: string;
  /** The folder that the compiler runs in; relative paths among the flags start here. */
  readonly directory: string;
  /** Compiler flags without the file; undefined for a kernel file that has no compile command. */
  readonly flags: readonly string[] | undefined;
}

/** What a compiler has said of itself under a unit's flags. */
export interface AskedCompiler {
  /** Each as it follows `#define`. */
  readonly macros: readonly string[];
  /** Those such as `__has_feature` that it has, each with the arguments for which it gives 1. */
  readonly operators: Readonly<Record<string, readonly string[]>>;
  /** Where it looks for system headers, in order. */
  readonly folders: readonly string[];
}

/** What the name and the flags of a compiler tell, where it could not be asked. */
export interface InferredCompiler {
  /** Such as `arm-none-eabi`. Both this and `folders` are absent for this machine's. */
  readonly triple?: string | undefined;
  readonly folders?: readonly string[] | undefined;
  /** Absent for GCC. */
  readonly clangVersion?: number | undefined;
}

export type Compiler = AskedCompiler | InferredCompiler;

export interface Tree {
  /** Absolute path of the root of the sources being checked. */
  readonly root: string;
  /** The kernel source tree whose tools apply, which for an external module is not `root`. */
  readonly kernel: string | undefined;
}

/** One checker's work on one unit. */
export interface Job {
  /** As `loadChecker` takes them. `command` is the words of a config's `checker NAME COMMAND`. */
  readonly checker: string;
  readonly command?: readonly string[] | undefined;
  readonly unit: CompileUnit;
  readonly tree: Tree;
  /** For a checker that sees the flags. Absent in a kernel, whose flags say all that sparse needs. */
  readonly compiler?: Compiler | undefined;
  /** From `addflags` and `--to-NAME:`. */
  readonly arguments: readonly string[];
  /** From `cflags`. */
  readonly passesCompilerFlags: boolean;
  /** What the index says of the functions that the file uses. Absent without an index. */
  readonly known?: Facets | undefined;
  /** From `line_len`. */
  readonly lineLength: number | undefined;
  /** For a checker with `fixesOnRequest`: the run has a use for them. */
  readonly wantsFixes?: boolean | undefined;
  /** Set where the unit's file is a patch, which the tree has applied. Findings then count the patch's own lines. */
  readonly patch?: PatchContext | undefined;
  /** The only lines whose findings are wanted: whole definitions if the checker `readsPatches`, none if it `findsTheSame`. */
  readonly lines?: readonly LineRange[] | undefined;
}

export interface LineRange {
  readonly first: number;
  readonly last: number;
}

export interface PatchContext {
  /** The `.git` folder of the repository that the patch is for. */
  readonly gitFolder: string;
  /** What that knows of the commits which the message names. A cached result holds only while this is the same. */
  readonly citations: string;
}

/** What a result depends on besides the job and the checker's own identity. */
export interface Inputs {
  /** Absolute paths of the files that were read. */
  readonly read: readonly string[];
  /** Absolute paths that were looked for and were not there. */
  readonly missing: readonly string[];
}

export interface Outcome {
  /** Raw: nothing is suppressed yet. */
  readonly findings: readonly Finding[];
  /** Why the checker could not do all of its work. Such an outcome is never clean and never cached. */
  readonly failure?: string;
  /** What it left out while it did the rest, such as a function that was too complex. The file is partly checked. */
  readonly gaps?: readonly string[];
  /** An exit status above 1. Some programs give one for findings, and others when they die halfway. */
  readonly oddStatus?: number;
  /** Absent where the result must not be cached. */
  readonly inputs?: Inputs;
  /** Where the checker looked for only some of its types: those. */
  readonly onlyTypes?: readonly string[];
  /** Types that the job's arguments turn off, wholly or in part. A suppression of one is not called unused. */
  readonly typesOff?: readonly string[];
  /** What the file contributes to the index; only the summariser gives it. */
  readonly summaries?: FileSummaries | undefined;
  /** Lines for `-v`. */
  readonly remarks?: readonly string[];
}

export interface RunContext {
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** Aborting ends every child process. */
  readonly signal: AbortSignal;
  /** The files that an `inProcess` checker reads; by default the disk's. Other checkers are given real files. */
  readonly view?: SourceView | undefined;
  /** False under `--no-cache`. */
  readonly reuse: boolean;
  /** How many processes the checker may run at once. */
  readonly parallelism: number;
  /** A `Date.now()`. What a checker has read of a file since then need not be read again; absent, nothing is trusted. */
  readonly startedAt?: number | undefined;
  /** Shows a command under `-v`. */
  readonly showCommand: (words: readonly string[]) => void;
  /** Small texts that last from run to run, each under a key that holds all it depends on. Any may be forgotten. */
  readonly notes?: {
    readonly read: (key: string) => string | undefined;
    readonly write: (key: string, text: string) => void;
  };
  /** Adds to the counters of `--stats`. "fooMs" is a time; "fooHits" and "fooMisses" make a hit rate, and "foo:item"s a list. */
  readonly count?: (counter: string, amount: number) => void;
}

export interface FindingType {
  readonly name: string;
  readonly summary?: string;
  readonly explanation?: string;
  readonly bad?: string;
  readonly good?: string;
}

export type Availability =
  | {
      readonly available: true;
      /** The tool and its data files: a cached result holds only while their content is the same. */
      readonly identity: readonly string[];
      /** Those of `identity` that say nothing about how code is judged, so that `--since` selects no file for them. */
      readonly incidental?: readonly string[];
      /** What else results depend on, such as environment variables: a cached result holds only while it is equal. */
      readonly settings?: string;
    }
  | {
      readonly available: false;
      readonly reason: string;
      /** Nothing is amiss: the tree has no such tool, and nobody has said where one is. */
      readonly isAbsent?: boolean;
    };

export interface Checker {
  readonly name: string;
  readonly needsCompileCommand: boolean;
  /** The names of the files that it can read, of those that `include` adds. By default all, unless it needs flags. */
  readonly reads?: RegExp;
  /** True where no change to a header can change a file's findings. */
  readonly ignoresHeaders?: boolean;
  /** True where it takes jobs with a `patch` or with `lines`. */
  readonly readsPatches?: boolean;
  /** True where `check` computes in the calling thread and starts no process. */
  readonly inProcess: boolean;
  /** The facets of the index that its jobs are to know. */
  readonly facets?: readonly string[];
  /** It sees the code as this other checker does: with the compiler's flags, and the arguments that configs give that one. */
  readonly readsLike?: string;
  /** How many jobs `check` likes to get at once; above 1 where starting the tool is costly. */
  readonly batchSize: number;
  /** True where `check` runs up to `parallelism` processes for one batch. Other checkers get a batch for each worker. */
  readonly usesAllWorkers?: boolean;
  /** Added to its arguments under `-v`. They may add lines that start with `DETAIL_PREFIX` to findings, and no more. */
  readonly verboseArguments?: readonly string[];
  /** Whether these arguments ask for files to be repaired. The checker only proposes fixes; the driver applies them. */
  fixesInPlace?(given: readonly string[]): boolean;
  /** True where fixes cost so much that it gives them only under `Job.wantsFixes`. */
  readonly fixesOnRequest?: boolean;
  /** Options that its program has too. Where it is the only checker, it gets them in the driver's place. */
  readonly ownOptions?: readonly ("fix" | "diff")[];
  /**
   * For a program that cannot say what it has read: the files that the job's words name. The driver adds the headers
   * that the built-in preprocessor reads. Undefined where they are too many to follow.
   */
  namedInputs?(job: Job): Inputs | undefined;
  /** True only where two versions of a file have the same findings. It then need not check either. */
  findsTheSame?(before: string, after: string): boolean;
  /** For `-v`: the command that would do what an `inProcess` checker does. */
  commandOf?(job: Job): Promise<readonly string[]>;
  locate(tree: Tree, context: RunContext): Promise<Availability>;
  types(tree: Tree, context: RunContext): Promise<readonly FindingType[]>;
  /** One outcome for each job, in order. Failures are outcomes, not exceptions. */
  check(jobs: readonly Job[], context: RunContext): Promise<Outcome[]>;
}
