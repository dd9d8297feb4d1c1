import type { Facets, FileSummaries } from "../../summaries/facet.ts";
import type { LargeFiles } from "../../support/large-files.ts";
import { DiagnosticList, UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { selectDiagnostics } from "../diagnostics/selection.ts";
import type { SymbolRecord } from "../emit/symbols.ts";
import { Image } from "../image/image.ts";
import { PastLimit } from "../language/limits.ts";
import { fromByteText } from "../lex/encoding.ts";
import { diskReader, type FileReader } from "../lex/file-reader.ts";
import type { Position } from "../lex/position.ts";
import type { Options } from "../options/options.ts";
import { UnreadableFile } from "../preprocess/file-cache.ts";
import {
  type Inputs,
  type PreprocessedUnit,
  Preprocessor,
  type PreprocessorMode,
  type Unit as SourceUnit,
} from "../preprocess/preprocessor.ts";
import { BUILTIN_FILE } from "../preprocess/source-file.ts";
import { Analyser, type BackEnd } from "./analyse.ts";
import { type Report, toReport } from "./report.ts";

export interface Unit extends SourceUnit {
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

/** The stages, with all that they remember. Tokens and positions mean nothing outside their session. */
class Session {
  readonly preprocessor: Preprocessor;
  readonly analyser: Analyser;
  readonly image: Image | undefined;

  constructor(reader: FileReader, mode: PreprocessorMode, images?: LargeFiles, directory = "") {
    this.preprocessor = new Preprocessor(reader, mode);
    this.analyser = new Analyser(this.preprocessor.spellings);
    this.image = images && new Image(images, directory, this.preprocessor);
  }
}

/** Checks units one after another. A result never depends on the units before it, only the time that it takes. */
export class Engine {
  /** Where a new session finds what an earlier process has recorded of headers, and leaves what it records itself. */
  images: LargeFiles | undefined = undefined;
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
  private session: Session | undefined = undefined;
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
  check(unit: Unit, reuse = true, trustedSince = Infinity, reader = this.ownReader): UnitResult {
    if (reader !== this.currentReader) this.refreshedAt = 0;
    this.currentReader = reader;
    const isShared = reuse && canShareSession(unit.options);
    const session = isShared
      ? this.sharedSession(unit, trustedSince)
      : new Session(this.reader, unit.options.macroBacktrace ? "tracing" : "plain");
    const result = new UnitRun(session, unit, this.backEnd).run();
    session.analyser.release();
    // A stage that was interrupted may have left its memory half written.
    const wasInterrupted = result.failure?.cause === "limit" || result.failure?.cause === "internal";
    if (!isShared) return result;
    const isSound = !wasInterrupted && session.preprocessor.trim(this.memoryBudget);
    if (isSound) session.image?.saveIfDue(this.tokensWorthSaving);
    const isDamaged = session.image?.isDamaged;
    if (isSound && !isDamaged) return result;
    session.image?.close();
    this.session = undefined;
    if (isDamaged) return this.check(unit, false, trustedSince, reader);
    return { ...result, counters: { ...result.counters, engineRestarts: 1 } };
  }

  private sharedSession(unit: Unit, trustedSince: number): Session {
    this.session ??= new Session(this.reader, "reusing", this.images, unit.directory);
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

/** One unit on its way through a session. */
class UnitRun {
  private readonly diagnostics = new DiagnosticList();
  private readonly output: string[] = [];
  private readonly remarks: string[] = [];
  private readonly counters: Record<string, number> = {};
  private symbols: readonly SymbolRecord[] = [];
  private summaries: FileSummaries | undefined = undefined;
  private wasAbandoned = false;
  private failure: Failure | undefined = undefined;

  constructor(
    private readonly session: Session,
    private readonly unit: Unit,
    private readonly backEnd: BackEnd | undefined,
  ) {}

  run(): UnitResult {
    const { file, options, wantsOnlyInputs } = this.unit;
    const analyses = !options.preprocessOnly && !wantsOnlyInputs;
    const preprocessed = this.attempt(() => this.preprocess());
    if (preprocessed?.isComplete === false) this.wasAbandoned = true;
    else if (preprocessed !== undefined && analyses) this.attempt(() => this.analyse(preprocessed));
    const reports = (preprocessed && this.attempt(() => this.reportsOf(preprocessed))) ?? [];
    if (this.wasAbandoned) {
      const reason = reports.findLast((report) => report.severity === "error")?.text;
      this.failure ??= { cause: "abandoned", message: `${file} was not checked to its end: ${reason}` };
    }
    return {
      reports,
      withheld: [...this.diagnostics.withheld],
      output: preprocessed?.text?.body ?? this.output.join(""),
      preamble: preprocessed?.text?.prelude ?? "",
      failure: this.failure,
      ...this.session.preprocessor.inputs,
      remarks: this.remarks,
      counters: this.counters,
      symbols: this.symbols,
      summaries: this.summaries,
    };
  }

  private attempt<Result>(step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (error instanceof UnitAbandoned) this.wasAbandoned = true;
      else this.failure ??= describeFailure(error, this.unit.file);
      return undefined;
    }
  }

  private preprocess(): PreprocessedUnit {
    const start = performance.now();
    const preprocessed = this.session.preprocessor.run(this.unit, this.diagnostics);
    Object.assign(this.counters, preprocessed.counters, { preprocessMs: performance.now() - start });
    return preprocessed;
  }

  private reportsOf(preprocessed: PreprocessedUnit): Report[] {
    const { sources } = preprocessed;
    const { options } = this.unit;
    const isFromCommandLine = (position: Position): boolean => sources.includersOf(position).at(-1) === BUILTIN_FILE;
    return selectDiagnostics(this.diagnostics, options, isFromCommandLine).map((diagnostic) =>
      toReport(diagnostic, preprocessed, this.session.preprocessor.spellings, options.warningsAreErrors),
    );
  }

  private analyse({ chunks, macros, main, sources }: PreprocessedUnit): void {
    const counters = this.counters;
    const takeSummaries = (summaries: FileSummaries): void => {
      this.summaries = summaries;
    };
    this.symbols = this.session.analyser.analyse({
      backEnd: this.backEnd,
      chunks,
      macros,
      endPosition: main.end,
      options: this.unit.options,
      known: this.unit.known,
      takeSummaries: this.unit.wantsSummaries ? takeSummaries : undefined,
      diagnostics: this.diagnostics,
      locate: (position) => sources.locate(position),
      wordAt: (position) => sources.wordAt(position),
      inMainFile: (position) => main.contains(sources.plain(position)),
      write: (text) => this.output.push(text),
      remark: (text) => this.remarks.push(fromByteText(text)),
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
