import { type DiagnosticList, UnitAbandoned } from "../diagnostics/diagnostic.ts";
import type { FileReader } from "../lex/file-reader.ts";
import { Word } from "../lex/marks.ts";
import type { Position } from "../lex/position.ts";
import { Provenance } from "../lex/provenance.ts";
import type { SourceText } from "../lex/source-text.ts";
import type { Spellings } from "../lex/spellings.ts";
import type { Options } from "../options/options.ts";
import { Backtraces } from "./backtrace.ts";
import { defineBuiltinMacros } from "./builtin-macros.ts";
import type { MacroExtent, TokenChunk } from "./chunk.ts";
import { Dialect } from "./dialect.ts";
import { absolutePath, FileCache } from "./file-cache.ts";
import { HeaderSearch } from "./header-search.ts";
import { MacroField, MacroFlag, type MacroTable } from "./macro-table.ts";
import { settleMadeNames } from "./made-names.ts";
import { MissTally } from "./misses.ts";
import { commandLineText, predefinedText } from "./prelude.ts";
import { TextPrinter } from "./printer.ts";
import { showDefinition } from "./show-definition.ts";
import type { SourceFile } from "./source-file.ts";
import { SourceMap } from "./source-map.ts";
import { StretchRunner } from "./stretch-runner.ts";
import { UnitWalk } from "./unit-walk.ts";
import { type Inclusion, Workbench } from "./workbench.ts";

export interface PreprocessRequest {
  /** As the command line gives it. */
  readonly file: string;
  /** Absolute; relative paths start here. */
  readonly directory: string;
  readonly options: Options;
  /** Stands for the file's content, as for standard input. */
  readonly content?: Uint8Array | undefined;
  /** Only what the unit includes is of interest, so a missing header does not end it and nothing is parsed. */
  readonly wantsOnlyInputs?: boolean;
  /** How far a folder of headers is from the file. Without it, all but the system's count as `Provenance.Home`. */
  readonly provenanceOf?: (folder: string) => Provenance;
}

/** What `-E` prints, one character per byte. */
export interface PreprocessedText {
  /** What the command line's `-include`s give. */
  readonly prelude: string;
  readonly body: string;
}

/** Absolute paths. */
export interface Inputs {
  /** Every file that was found, also one that was then skipped for its guard or `#pragma once`, or only tested for. */
  readonly read: readonly string[];
  /** Where a header was looked for and there was no file. */
  readonly missing: readonly string[];
}

export interface PreprocessedUnit {
  /** False if an error stopped the work. */
  readonly isComplete: boolean;
  readonly chunks: readonly TokenChunk[];
  readonly text: PreprocessedText | undefined;
  /** Only for `--emit=xml`. */
  readonly macros: readonly MacroExtent[];
  readonly main: SourceText;
  readonly sources: SourceMap;
  readonly knowsNullAt: (position: Position) => boolean;
  /** Hits and misses are counted in tokens. */
  readonly counters: Readonly<Record<string, number>>;
}

/**
 * `reusing` serves many units. The others serve one: `plain` keeps nothing, and `tracing` is for `-fmacro-backtrace`.
 */
export type PreprocessorMode = "reusing" | "plain" | "tracing";

/** Leaves room for the largest unit below the positions that `Backtraces` takes. */
const LAST_STARTING_POSITION = 0x07000000;
/** Freeing more than is needed makes eviction rare. */
const SHARE_KEPT = 0.75;

/** Turns units into tokens. What it keeps between them is described at `FileCache` and `Stretch`. */
export class Preprocessor {
  private readonly bench: Workbench;
  private readonly runner: StretchRunner;
  readonly files: FileCache;
  /** The tokens of headers that have been recorded, in all units so far. */
  recordedTokens = 0;
  private unitCount = 0;
  /** Set while a unit is under way, and left so by one that stops in the middle of an expansion. */
  private hasUnfinishedExpansion = false;

  constructor(
    reader: FileReader,
    private readonly mode: PreprocessorMode,
  ) {
    this.bench = new Workbench(mode === "tracing" ? new Backtraces() : undefined);
    this.runner = new StretchRunner(this.bench);
    this.files = new FileCache(reader, this.bench.spellings, mode === "reusing");
  }

  get spellings(): Spellings {
    return this.bench.spellings;
  }

  get macros(): MacroTable {
    return this.bench.macros;
  }

  /** From now on, asks the disk again about every file that it needs. */
  refresh(): void {
    this.files.beginRound();
  }

  /** An estimate, with the syntax trees that hang on the chunks. */
  get bytesHeld(): number {
    const { files, bench } = this;
    return (
      files.bytesHeld +
      files.permanentBytes +
      bench.spellings.bytesHeld +
      bench.macros.bytesHeld +
      bench.stacks.bytesHeld
    );
  }

  /** Frees what it can beyond `budget` bytes. Returns false if only a new preprocessor will do. */
  trim(budget: number): boolean {
    const files = this.files;
    files.tidy();
    const permanent = this.bytesHeld - files.bytesHeld;
    if (this.hasUnfinishedExpansion || permanent > budget / 2 || files.nextPosition > LAST_STARTING_POSITION)
      return false;
    if (this.bytesHeld > budget) files.evict((budget - permanent) * SHARE_KEPT);
    return true;
  }

  /** Of the last unit, even if `run` threw. */
  get inputs(): Inputs {
    const { read, missing } = this.bench.unit.search;
    return { read, missing };
  }

  /** Throws `UnreadableFile` for the main file, and `PastLimit`. */
  run(unit: PreprocessRequest, diagnostics: DiagnosticList): PreprocessedUnit {
    const { bench, files } = this;
    const { directory, options } = unit;
    const path = absolutePath(directory, unit.file);
    const search = this.begin(unit);
    if (unit.content === undefined) search.read.push(path);
    const lexedBefore = files.filesLexed;
    const predefined = files.builtin(predefinedText(options), true);
    const commandLine = files.builtin(commandLineText(options), false);
    const main = files.loadMain(unit.file, path, unit.content);
    const sources = new SourceMap(options.tabStop, bench.backtraces);
    const printer = options.preprocessOnly ? new TextPrinter(bench.spellings, options.tabStop) : undefined;
    const misses = new MissTally(bench.spellings, this.mode === "reusing");
    const walk = new UnitWalk(bench, this.runner, files, sources, diagnostics, printer, this.unitCount, misses);
    const outermost = (file: SourceFile): Inclusion => ({
      file,
      home: files.homeOf(directory, file.name),
      nextFolder: 0,
      depth: 0,
      provenance: file === predefined ? Provenance.System : Provenance.Home,
    });
    let text: PreprocessedText | undefined;
    let isComplete = true;
    this.hasUnfinishedExpansion = true;
    try {
      walk.walk(outermost(predefined), undefined, "");
      walk.walk(outermost(commandLine), undefined, "");
      for (const name of options.forcedIncludes) {
        walk.include(
          {
            header: files.header(name),
            isAngled: false,
            isNext: false,
            isForced: true,
            position: commandLine.text.base,
          },
          outermost(commandLine),
        );
      }
      const preludeText = printer?.take() ?? "";
      walk.walk(outermost(main), undefined, "");
      text = printer && this.withMacros(options, preludeText, printer.take());
    } catch (error) {
      if (!(error instanceof UnitAbandoned)) throw error;
      isComplete = false;
    }
    this.hasUnfinishedExpansion = bench.diagnostics.items.length > 0;
    for (const diagnostic of bench.diagnostics.items) diagnostics.items.push(diagnostic);
    this.recordedTokens += walk.recordedTokenCount;
    const counters = {
      preprocessHits: walk.replayedTokenCount,
      preprocessMisses: walk.tokenCount - walk.replayedTokenCount,
      filesLexed: files.filesLexed - lexedBefore,
      ...misses.counters,
    };
    return {
      isComplete,
      chunks: settleMadeNames(bench.spellings, walk.chunks),
      macros: [...(bench.unit.macroExtents?.values() ?? [])],
      text,
      main: main.text,
      sources,
      knowsNullAt: (position) => walk.knowsNullAt(position),
      counters,
    };
  }

  private begin({
    file,
    directory,
    options,
    wantsOnlyInputs,
    provenanceOf = () => Provenance.Home,
  }: PreprocessRequest): HeaderSearch {
    const bench = this.bench;
    const search = new HeaderSearch(this.files, directory, options.includePaths, ++this.unitCount);
    const dialect =
      (options.target.charIsUnsigned ? Dialect.UnsignedChar : 0) |
      (options.standard >= 2011 ? Dialect.C11 : 0) |
      (options.standard >= 2023 ? Dialect.C23 : 0);
    bench.unit = {
      dialect,
      mainFileName: file,
      search,
      provenanceOf,
      passesMissingHeaders: wantsOnlyInputs === true,
      keepsPragmas: options.preprocessOnly,
      compiles: options.emit === "llvm",
      savedMacros: new Map(),
      macroExtents: options.emit === "xml" ? new Map() : undefined,
    };
    bench.spellings.beginUnit();
    bench.macros.beginUnit();
    bench.counter.beginUnit(this.mode === "reusing");
    defineBuiltinMacros(bench);
    return search;
  }

  private withMacros({ macroDump }: Options, prelude: string, body: string): PreprocessedText {
    if (macroDump === undefined) return { prelude, body };
    const { spellings, macros } = this.bench;
    const names: number[] = [];
    for (let name: number = Word.If; name < spellings.count; name++) {
      const macro = macros.bindings[name];
      if (macros.isMacro(macro) && (macros.pool[macro + MacroField.Flags] & MacroFlag.Builtin) === 0) names.push(name);
    }
    names.sort((left, right) => macros.definedAt[left] - macros.definedAt[right]);
    const dump = names
      .map((name) => `${showDefinition(spellings, macros.pool, name, macros.bindings[name])}\n`)
      .join("");
    return macroDump === "only" ? { prelude: "", body: dump } : { prelude, body: dump + body };
  }
}
