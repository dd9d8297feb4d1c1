/** Takes one unit through the stages, and turns whatever they throw into a `Failure`. */

import type { FileSummaries } from "../../facet.ts";
import type { LargeFiles } from "../../support/large-files.ts";
import { DiagnosticList, UnitAbandoned } from "../diagnostics/diagnostic.ts";
import { selectDiagnostics } from "../diagnostics/selection.ts";
import type { SymbolRecord } from "../emit/symbols.ts";
import { Image } from "../image/image.ts";
import { PastLimit } from "../language/limits.ts";
import { fromByteText } from "../lex/encoding.ts";
import type { FileReader } from "../lex/file-reader.ts";
import type { Position } from "../lex/position.ts";
import { UnreadableFile } from "../preprocess/file-cache.ts";
import { type PreprocessedUnit, Preprocessor, type PreprocessorMode } from "../preprocess/preprocessor.ts";
import { BUILTIN_FILE } from "../preprocess/source-file.ts";
import { Analyser, type BackEnd } from "./analyse.ts";
import type { Failure, UnitRequest, UnitResult } from "./engine.ts";
import { type Report, toReport } from "./report.ts";

/**
 * The stages, with all that they remember from unit to unit. Tokens and positions mean nothing outside their session.
 */
export class EngineSession {
  readonly preprocessor: Preprocessor;
  readonly analyser: Analyser;
  readonly image: Image | undefined;

  constructor(reader: FileReader, mode: PreprocessorMode, images?: LargeFiles, directory = "") {
    this.preprocessor = new Preprocessor(reader, mode);
    this.analyser = new Analyser(this.preprocessor.spellings);
    this.image = images && new Image(images, directory, this.preprocessor, this.analyser.scope);
  }
}

/** One unit on its way through a session. */
export class UnitRun {
  private readonly diagnostics = new DiagnosticList();
  private readonly output: string[] = [];
  private readonly remarks: string[] = [];
  private readonly counters: Record<string, number> = {};
  private symbols: readonly SymbolRecord[] = [];
  private summaries: FileSummaries | undefined = undefined;
  private wasAbandoned = false;
  private failure: Failure | undefined = undefined;

  constructor(
    private readonly session: EngineSession,
    private readonly unit: UnitRequest,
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
