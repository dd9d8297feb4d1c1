/** The engine's interface: a file and its options go in, and reports come out. It neither prints nor exits. */
import type { Facets, FileSummaries } from "../../facet.ts";
import type { LargeFiles } from "../../support/large-files.ts";
import type { SymbolRecord } from "../emit/symbols.ts";
import { diskReader, type FileReader } from "../lex/file-reader.ts";
import type { Options } from "../options/options.ts";
import type { Inputs, PreprocessRequest } from "../preprocess/preprocessor.ts";
import type { BackEnd } from "./analyse.ts";
import type { Report } from "./report.ts";
import { EngineSession, UnitRun } from "./unit-run.ts";

export interface UnitRequest extends PreprocessRequest {
  /** What the index says of other files. */
  readonly known?: Facets | undefined;
  /** It is read for the index, and not checked. */
  readonly wantsSummaries?: boolean;
}

export interface Failure {
  /** `abandoned` means that the last error among the reports says why. */
  readonly cause: "unreadable" | "limit" | "abandoned" | "internal";
  /** Names the file. */
  readonly message: string;
  /** For maintainers; `-vstack` prints it. */
  readonly stack?: string | undefined;
}

export interface UnitResult extends Inputs {
  readonly reports: readonly Report[];
  /** The types of which a diagnostic was left out for want of a flag. */
  readonly withheld: readonly string[];
  /** What `-E`, `--emit` and the `-v` dumps print, one character per byte. */
  readonly output: string;
  /** Under `-E`, what comes before the output of the first file. */
  readonly preamble: string;
  /** Why the unit was not checked to its end. */
  readonly failure: Failure | undefined;
  readonly remarks: readonly string[];
  /** What `--emit=xml` prints, as data. */
  readonly symbols: readonly SymbolRecord[];
  readonly summaries: FileSummaries | undefined;
  readonly counters: Readonly<Record<string, number>>;
}

export interface EngineSettings {
  readonly reader?: FileReader;
  /** About how many bytes may be kept between units. */
  readonly memoryBudget?: number;
  /** How many tokens of headers must be new for an image to be written. */
  readonly tokensWorthSaving?: number;
  readonly backEnd?: BackEnd;
}

const DEFAULT_MEMORY_BUDGET = 128 * 1024 * 1024;

/** Checks units one after another. A result never depends on the units before it, only the time that it takes. */
export class Engine {
  /** Where a new session finds what an earlier process has recorded of headers, and leaves what it records itself. */
  images: LargeFiles | undefined = undefined;
  /** Another unit is sure to follow the next, so the image can wait. */
  expectsMore = false;
  private readonly ownReader: FileReader;
  private currentReader: FileReader;
  /** Lets what the stages remember outlive a change of readers. */
  private readonly reader: FileReader = {
    state: (path) => this.currentReader.state(path),
    read: (path, limit) => this.currentReader.read(path, limit),
  };
  private readonly memoryBudget: number;
  private readonly tokensWorthSaving: number | undefined;
  private readonly backEnd: BackEnd | undefined;
  private session: EngineSession | undefined = undefined;
  private refreshedAt = 0;

  constructor(settings: EngineSettings = {}) {
    this.ownReader = settings.reader ?? diskReader;
    this.currentReader = this.ownReader;
    this.memoryBudget = settings.memoryBudget ?? DEFAULT_MEMORY_BUDGET;
    this.tokensWorthSaving = settings.tokensWorthSaving;
    this.backEnd = settings.backEnd;
  }

  /**
   * Never throws. Without `reuse`, nothing is taken from earlier units or kept for later ones. Files are looked at anew
   * for each unit, unless that was last done with the same reader after `trustedSince`, a `Date.now()`.
   */
  check(unit: UnitRequest, reuse = true, trustedSince = Infinity, reader = this.ownReader): UnitResult {
    if (reader !== this.currentReader) this.refreshedAt = 0;
    this.currentReader = reader;
    const isShared = reuse && canShareSession(unit.options);
    const session = isShared
      ? this.sharedSession(unit, trustedSince)
      : new EngineSession(this.reader, unit.options.macroBacktrace ? "tracing" : "plain");
    const result = new UnitRun(session, unit, this.backEnd).run();
    session.analyser.release();
    // A stage that was interrupted may have left its memory half written.
    const wasInterrupted = result.failure?.cause === "limit" || result.failure?.cause === "internal";
    if (!isShared) return result;
    const canGoOn = !wasInterrupted && session.preprocessor.trim(this.memoryBudget);
    if (canGoOn) session.image?.saveIfDue(this.expectsMore, this.tokensWorthSaving);
    const isDamaged = session.image?.isDamaged;
    if (canGoOn && !isDamaged) return result;
    session.image?.close();
    this.session = undefined;
    if (isDamaged) return this.check(unit, false, trustedSince, reader);
    return { ...result, counters: { ...result.counters, engineRestarts: 1 } };
  }

  private sharedSession(unit: UnitRequest, trustedSince: number): EngineSession {
    this.session ??= new EngineSession(this.reader, "reusing", this.images, unit.directory);
    const now = Date.now();
    // A clock that has been set back says nothing about what came first.
    if (this.refreshedAt <= trustedSince || this.refreshedAt > now) {
      this.refreshedAt = now;
      this.session.preprocessor.refresh();
    }
    return this.session;
  }
}

/** These need spacing, traced positions, the extents of macros or more pragmas, none of which are recorded. */
function canShareSession({ preprocessOnly, macroBacktrace, emit }: Options): boolean {
  return !preprocessOnly && !macroBacktrace && emit !== "xml" && emit !== "llvm";
}

/** The engine of this thread, which every command and job that runs in it shares. */
export const sharedEngine = new Engine();
