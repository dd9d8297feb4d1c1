import { DiagnosticList, UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { selectDiagnostics } from "../diagnostics/selection.ts";
import type { SymbolRecord } from "../emit/symbols.ts";
import { PastLimit } from "../language/limits.ts";
import { fromByteText } from "../lex/encoding.ts";
import { diskReader, type FileReader } from "../lex/file-reader.ts";
import type { Options } from "../options/options.ts";
import { UnreadableFile } from "../preprocess/file-cache.ts";
import { type PreprocessedUnit, Preprocessor, type PreprocessorMode, type Unit } from "../preprocess/preprocessor.ts";
import { Analyser } from "./analyse.ts";
import { type Report, toReport } from "./report.ts";

export interface Failure {
  /** `abandoned` means that the last error among the reports says why. */
  readonly cause: "unreadable" | "limit" | "abandoned" | "internal";
  /** Names the file. */
  readonly message: string;
  /** For maintainers; `-vstack` prints it. */
  readonly stack?: string | undefined;
}

export interface UnitResult {
  readonly reports: readonly Report[];
  /** What `-E`, `--emit` and the `-v` dumps print, one character per byte. */
  readonly output: string;
  /** Under `-E`, what comes before the output of the first file. */
  readonly preamble: string;
  /** Why the unit was not checked to its end. */
  readonly failure: Failure | undefined;
  /** Absolute paths of the files that were read, and of those that were looked for in vain. */
  readonly read: readonly string[];
  readonly missing: readonly string[];
  readonly remarks: readonly string[];
  /** What `--emit=xml` prints, as data. */
  readonly symbols: readonly SymbolRecord[];
  readonly counters: Readonly<Record<string, number>>;
}

export interface EngineSettings {
  readonly reader?: FileReader;
  /** About how many bytes may be kept between units. */
  readonly memoryBudget?: number;
}

const DEFAULT_MEMORY_BUDGET = 512 * 1024 * 1024;

/** The stages, with all that they remember. Tokens and positions mean nothing outside their session. */
class Session {
  readonly preprocessor: Preprocessor;
  private ownAnalyser: Analyser | undefined = undefined;

  constructor(reader: FileReader, mode: PreprocessorMode) {
    this.preprocessor = new Preprocessor(reader, mode);
  }

  get analyser(): Analyser {
    this.ownAnalyser ??= new Analyser(this.preprocessor.spellings);
    return this.ownAnalyser;
  }
}

/** Checks units one after another. A result never depends on the units before it, only the time that it takes. */
export class Engine {
  private readonly reader: FileReader;
  private readonly memoryBudget: number;
  private session: Session | undefined = undefined;
  private refreshedAt = 0;

  constructor(settings: EngineSettings = {}) {
    this.reader = settings.reader ?? diskReader;
    this.memoryBudget = settings.memoryBudget ?? DEFAULT_MEMORY_BUDGET;
  }

  /**
   * Never throws. Without `reuse`, nothing is taken from earlier units or kept for later ones. Files are looked at anew
   * for each unit, unless that was last done after `trustedSince`, a `Date.now()`.
   */
  check(unit: Unit, reuse = true, trustedSince = Infinity): UnitResult {
    try {
      const shared = reuse && canShareSession(unit.options) ? this.checkInSharedSession(unit, trustedSince) : undefined;
      if (shared !== undefined) return shared;
      const session = new Session(this.reader, unit.options.macroBacktrace ? "tracing" : "plain");
      return new UnitRun(session, unit).finish();
    } catch (error) {
      if (!(error instanceof UnreadableFile)) this.session = undefined;
      const failure = describeFailure(error, unit.file);
      return {
        reports: [],
        output: "",
        preamble: "",
        failure,
        read: [],
        missing: [],
        remarks: [],
        counters: {},
        symbols: [],
      };
    }
  }

  private checkInSharedSession(unit: Unit, trustedSince: number): UnitResult | undefined {
    this.session ??= new Session(this.reader, "reusing");
    const preprocessor = this.session.preprocessor;
    const now = Date.now();
    // A clock that has been set back says nothing about what came first.
    if (this.refreshedAt <= trustedSince || this.refreshedAt > now) {
      this.refreshedAt = now;
      preprocessor.refresh();
    }
    const run = new UnitRun(this.session, unit);
    const result = preprocessor.hasCounterCollision() ? undefined : run.finish();
    // A stage that was interrupted may have left its memory half written.
    const wasInterrupted = result?.failure !== undefined && result.failure.cause !== "abandoned";
    if (wasInterrupted || !preprocessor.trim(this.memoryBudget)) this.session = undefined;
    return result;
  }
}

/** Printed text needs spacing, true values of `__COUNTER__` or traced positions, none of which are recorded. */
function canShareSession({ preprocessOnly, macroBacktrace, emit, dumps }: Options): boolean {
  return !preprocessOnly && !macroBacktrace && emit === undefined && dumps.size === 0;
}

/** One unit on its way through a session: preprocessed when made, analysed by `finish`. */
class UnitRun {
  private readonly diagnostics = new DiagnosticList();
  private readonly preprocessed: PreprocessedUnit;
  private readonly output: string[] = [];
  private readonly remarks: string[] = [];
  private symbols: readonly SymbolRecord[] = [];
  private readonly counters: Record<string, number>;

  constructor(
    private readonly session: Session,
    private readonly unit: Unit,
  ) {
    const start = performance.now();
    this.preprocessed = session.preprocessor.run(unit, this.diagnostics);
    this.counters = { ...this.preprocessed.counters, preprocessMs: performance.now() - start };
  }

  finish(): UnitResult {
    const { preprocessed, counters, remarks } = this;
    const { file, options } = this.unit;
    let failure: Failure | undefined;
    let isComplete = preprocessed.isComplete;
    try {
      if (isComplete && !options.preprocessOnly) this.analyse();
    } catch (error) {
      if (error instanceof UnitAbandoned) isComplete = false;
      else failure = describeFailure(error, file);
    }
    const reports = selectDiagnostics(this.diagnostics, options).map((diagnostic) =>
      toReport(diagnostic, preprocessed.sources, this.session.preprocessor, options.warningsAreErrors),
    );
    if (!isComplete) {
      const reason = reports.findLast((report) => report.severity === "error")?.text;
      failure = { cause: "abandoned", message: `${file} was not checked to its end: ${reason}` };
    }
    const { text, read, missing } = preprocessed;
    const output = text?.body ?? this.output.join("");
    return {
      reports,
      output,
      preamble: text?.prelude ?? "",
      failure,
      read,
      missing,
      remarks,
      counters,
      symbols: this.symbols,
    };
  }

  private analyse(): void {
    const { chunks, macros, main, sources } = this.preprocessed;
    const { counters, session } = this;
    this.symbols = session.analyser.analyse({
      chunks,
      macros,
      endPosition: main.end,
      options: this.unit.options,
      diagnostics: this.diagnostics,
      locate: (position) => sources.locate(position),
      inMainFile: (position) => main.contains(sources.plain(position)),
      write: (text) => this.output.push(text),
      remark: (text) => this.remarks.push(fromByteText(session.preprocessor.reveal(text))),
      count: (counter, amount) => {
        counters[counter] = (counters[counter] ?? 0) + amount;
      },
    });
  }
}

function describeFailure(error: unknown, file: string): Failure {
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof UnreadableFile) return { cause: "unreadable", message: `cannot read ${file}: ${message}` };
  if (error instanceof PastLimit) return { cause: "limit", message: `${file} cannot be checked: ${message}` };
  const stack = error instanceof Error ? error.stack : undefined;
  if (error instanceof RangeError && message.includes("call stack")) {
    return { cause: "limit", message: `${file} is nested too deeply to be checked`, stack };
  }
  return { cause: "internal", message: `internal error while checking ${file}: ${message}`, stack };
}

/** The engine of this thread, which every command and job that runs in it shares. */
export const sharedEngine = new Engine();
