import type { Position, SourceLocation } from "../lex/position.ts";
import { Provenance, provenanceAt, withoutProvenance } from "../lex/provenance.ts";
import type { Backtraces } from "./backtrace.ts";
import { BUILTIN_FILE, type SourceFile } from "./source-file.ts";

export interface FileLocation extends SourceLocation {
  /** Absolute; empty for text that is in no file. */
  readonly path: string;
}

export interface ExactLocation extends FileLocation {
  /** The column in UTF-16 code units. */
  readonly character: number;
}

/** The text that spells a token: a file, or a macro of which only the provenance is known. */
export interface Author {
  readonly isMacro: boolean;
  readonly provenance: Provenance;
  /** Of the file in which the token stands, or the macro is called. Absolute; empty for text that is in no file. */
  readonly path: string;
}

const NOWHERE: FileLocation = { file: BUILTIN_FILE, path: "", line: 0, column: 0 };

interface Source {
  readonly file: SourceFile;
  /** That of its text. */
  readonly base: Position;
  readonly includer: SourceFile | undefined;
  readonly provenance: Provenance;
}

/** The files of one unit, and how each was first reached. */
export class SourceMap {
  private readonly sources: Source[] = [];
  private isSorted = true;
  /** The one that is likeliest to be asked for. */
  private latest: Source | undefined = undefined;

  constructor(
    private readonly tabStop: number,
    readonly backtraces: Backtraces | undefined,
  ) {}

  add(file: SourceFile, includer: SourceFile | undefined, provenance: Provenance): void {
    const source = { file, base: file.text.base, includer, provenance };
    this.sources.push(source);
    this.isSorted = false;
    if (includer === undefined) this.latest = source;
  }

  /** The position in a file's text; for a token that a macro gave, that of the outermost name. */
  plain(position: Position): Position {
    return this.backtraces?.at(position)?.usedAt ?? withoutProvenance(position);
  }

  locate(traced: Position): FileLocation {
    const position = this.plain(traced);
    const file = this.fileAt(position);
    if (file === undefined) return NOWHERE;
    // Each definition on the command line is a text of its own to sparse.
    const line = file.name === BUILTIN_FILE && file.path === "" ? 1 : file.text.line(position);
    return { file: file.name, path: file.path, line, column: file.text.column(position, this.tabStop) };
  }

  locateExactly(traced: Position): ExactLocation {
    const position = this.plain(traced);
    return { ...this.locate(traced), character: this.fileAt(position)?.text.character(position) ?? 1 };
  }

  /** As the file spells it; for a token that a macro gave, the outermost macro's name. */
  wordAt(traced: Position): string {
    const position = this.plain(traced);
    return this.fileAt(position)?.text.wordAt(position) ?? "";
  }

  authorAt(position: Position): Author {
    const source = this.sourceAt(this.plain(position));
    const isMacro = provenanceAt(position) !== Provenance.Text;
    const provenance = isMacro ? provenanceAt(position) : (source?.provenance ?? Provenance.Home);
    return { isMacro, provenance, path: source?.file.path ?? "" };
  }

  /** The names of the files through which a position was reached, the nearest first. */
  includersOf(position: Position): string[] {
    const names: string[] = [];
    let file = this.sourceAt(this.plain(position))?.includer;
    for (; file !== undefined; file = this.sourceAt(file.text.base)?.includer) names.push(file.name);
    return names;
  }

  private fileAt(position: Position): SourceFile | undefined {
    return this.sourceAt(position)?.file;
  }

  private sourceAt(position: Position): Source | undefined {
    if (this.latest?.file.text.contains(position)) return this.latest;
    const { sources } = this;
    if (!this.isSorted) sources.sort((left, right) => left.base - right.base);
    this.isSorted = true;
    let low = 0;
    let high = sources.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (sources[middle].base <= position) low = middle;
      else high = middle - 1;
    }
    return sources[low]?.file.text.contains(position) ? sources[low] : undefined;
  }
}
