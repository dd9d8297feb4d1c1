/**
 * What a session has recorded of headers, kept on disk for a process that has no warm one. Tokens, macros and positions
 * keep their numbers, so a session takes the tables first, and then each header as it comes to it.
 *
 * An image holds for the build that wrote it. A header in it is trusted no more than one in memory: `FileCache` compares
 * it with the disk, and each `Stretch`, `Parse` and `Verdict` has its conditions.
 */
import type { LargeFiles } from "../../support/large-files.ts";
import { SourceText } from "../lex/source-text.ts";
import type { FileScope } from "../parse/file-scope.ts";
import type { StoredFile, StoredFiles } from "../preprocess/file-cache.ts";
import type { Preprocessor } from "../preprocess/preprocessor.ts";
import { SourceFile } from "../preprocess/source-file.ts";
import { DamagedImage, hasChecksums, type Section, SectionReader, SectionWriter } from "./sections.ts";
import { HeaderReader, HeaderWriter } from "./stored-header.ts";
import { WordReader, WordWriter } from "./words.ts";

/** Of most headers a unit needs neither the tokens nor the text. */
type Listing = readonly [version: string | null, recordings: Section, tokens: Section, text: Section];

interface Contents {
  readonly tables: Section;
  readonly files: readonly (readonly [key: string, Listing])[];
}

/** Writing takes about as long as preprocessing and parsing this many tokens does in a new process. */
const TOKENS_WORTH_SAVING = 100_000;
/** Making a verdict takes about as long as this many tokens do. */
const TOKENS_PER_VERDICT = 2000;
/** A long run has met the common headers after a few units, and must not pay for writing again and again. */
const UNITS_TO_SAVE_AFTER = [1, 3, 9];
const LARGEST_BYTES = 96 * 2 ** 20;
/** A session that starts from an image must have most of its room left. */
const MOST_SPELLINGS = 400_000;
const MOST_POSITIONS = 48 * 2 ** 20;

export class Image implements StoredFiles {
  private sections: SectionReader | undefined = undefined;
  /** The files that the session has not asked for. */
  private untaken = new Map<string, Listing>();
  private units = 0;
  private dueAfter = 1;
  private savedTokens = 0;

  /** The preprocessor must not have run yet. */
  constructor(
    private readonly store: LargeFiles,
    private readonly key: string,
    private readonly preprocessor: Preprocessor,
    private readonly scope: FileScope,
  ) {
    const descriptor = hasChecksums ? store.open(key) : undefined;
    if (descriptor === undefined) return;
    this.sections = new SectionReader(descriptor);
    try {
      const { tables, files } = this.sections.contents<Contents>();
      this.readTables(new WordReader(this.sections.read(tables).buffer));
      this.untaken = new Map(files);
      preprocessor.files.stored = this;
    } catch (error) {
      if (!(error instanceof DamagedImage)) throw error;
    }
  }

  /** If so, the unit that met the damage must be done again, in a session without this image. */
  get isDamaged(): boolean {
    return this.sections?.isDamaged === true;
  }

  close(): void {
    if (this.isDamaged) this.store.remove(this.key);
    this.sections?.close();
  }

  take(key: string, name: string, path: string): StoredFile | undefined {
    const listing = this.untaken.get(key);
    if (listing === undefined) return undefined;
    this.untaken.delete(key);
    const [version, stored, tokens, bytes] = listing;
    const { files, spellings } = this.preprocessor;
    const words = new WordReader(this.read(stored).buffer);
    const text = new SourceText(() => this.read(bytes), words.number(), bytes[1]);
    const lexing = { guard: words.number(), lex: () => files.lexer.lex(text) };
    let fetched: Int32Array | undefined;
    const chunkWords = (): Int32Array => {
      fetched ??= new Int32Array(this.read(tokens).buffer);
      return fetched;
    };
    const recordings = new HeaderReader(words, spellings, (header) => files.header(header), chunkWords).read();
    return { file: new SourceFile(name, path, text, lexing, true, recordings), version: version ?? undefined };
  }

  /** To be called after each unit that came to its end. */
  saveIfDue(mayWait: boolean, leastTokens = TOKENS_WORTH_SAVING): void {
    const recordedTokens = this.preprocessor.recordedTokens + this.scope.verdictCount * TOKENS_PER_VERDICT;
    const next = UNITS_TO_SAVE_AFTER.find((units) => units > this.units + 1);
    if (++this.units < this.dueAfter || (mayWait && next !== undefined)) return;
    this.dueAfter = next ?? Number.POSITIVE_INFINITY;
    if (!hasChecksums || recordedTokens - this.savedTokens < leastTokens) return;
    this.savedTokens = recordedTokens;
    try {
      this.save();
    } catch (error) {
      if (!(error instanceof DamagedImage)) throw error;
    }
  }

  private save(): void {
    const out = new SectionWriter();
    const files: [string, Listing][] = [];
    for (const [key, { file, version }] of this.preprocessor.files.keptFiles()) {
      if (file.lexerDiagnostics.length > 0) continue;
      const tokens = file.recordings.chunks.flatMap((chunk) => (chunk === undefined ? [] : [chunk.words]));
      files.push([key, [version ?? null, out.add([this.wordsOf(file)]), out.add(tokens), out.add([file.text.bytes])]]);
    }
    const copy = (section: Section): Section => out.add([this.read(section)]);
    for (const [key, [version, recordings, tokens, text]] of this.untaken)
      files.push([key, [version, copy(recordings), copy(tokens), copy(text)]]);
    const contents: Contents = { tables: out.add([this.tables()]), files };
    // Nothing leaves the tables, so an image that has outgrown its room starts afresh.
    const { spellings, files: cache } = this.preprocessor;
    const isWorn = spellings.count > MOST_SPELLINGS || cache.nextPosition > MOST_POSITIONS;
    if (isWorn || out.length > Math.min(LARGEST_BYTES, this.store.largest)) this.store.remove(this.key);
    else this.store.write(this.key, out.finish(contents));
  }

  private wordsOf(file: SourceFile): Uint8Array {
    const words = new WordWriter();
    words.number(file.text.base);
    words.number(file.guard);
    new HeaderWriter(words).write(file.recordings);
    return words.finish();
  }

  private tables(): Uint8Array {
    const { files, spellings, macros } = this.preprocessor;
    const { kinds, hashes, starts, pool, slots } = spellings.tables;
    const definitions = macros.tables;
    const words = new WordWriter();
    words.number(files.nextPosition);
    words.number(this.scope.lastParseId);
    for (const bytes of [kinds, pool]) words.bytes(bytes);
    for (const numbers of [hashes, starts, slots, definitions.pool, definitions.slots, definitions.definedAt])
      words.numbers(numbers);
    words.number(definitions.count);
    return words.finish();
  }

  private readTables(words: WordReader): void {
    const { files, spellings, macros } = this.preprocessor;
    files.nextPosition = words.number();
    this.scope.lastParseId = words.number();
    spellings.tables = {
      kinds: words.bytes(),
      pool: words.bytes(),
      hashes: words.numbers(),
      starts: words.numbers(),
      slots: words.numbers(),
    };
    macros.tables = {
      pool: words.numbers(),
      slots: words.numbers(),
      definedAt: words.numbers(),
      count: words.number(),
    };
  }

  private read(section: Section): Buffer<ArrayBuffer> {
    return (this.sections as SectionReader).read(section);
  }
}
