import type { Target } from "../targets/target.ts";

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
  /** `-fmemcpy-max-count`. */
  readonly memcpyMaxCount: number;
  /** How many times `-v` was given. */
  readonly verbosity: number;
  /** The words of `-vdata`, `-ventry`, `-vcompound` and the like, without the `-v`. */
  readonly dumps: ReadonlySet<string>;
  /** `--emit=`. */
  readonly emit: "ir" | "xml" | undefined;
  /** The flags that steer IR passes (`-fdump-ir...`, `-fmem2reg...`, `-flinearize...`, `-foptim...`), as given. */
  readonly passFlags: readonly string[];
}
