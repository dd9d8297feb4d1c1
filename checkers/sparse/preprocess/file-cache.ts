import { Limit, PastLimit } from "../language/limits.ts";
import { normalizeSource } from "../lex/encoding.ts";
import type { FileReader, FileState } from "../lex/file-reader.ts";
import { Lexer } from "../lex/lexer.ts";
import { SourceText } from "../lex/source-text.ts";
import type { Spellings } from "../lex/spellings.ts";
import { Header } from "./header.ts";
import { BUILTIN_FILE, SourceFile } from "./source-file.ts";

export class UnreadableFile extends Error {}

/** A folder that headers are looked for in. */
export class SearchFolder {
  constructor(
    /** What a relative `prefix` starts from. */
    readonly directory: string,
    /** What comes before a header's name: empty, or ending in a slash. */
    readonly prefix: string,
  ) {}
}

/** A path at which a header was looked for. `state` is what the disk said in the `FileCache` round `checkedIn`. */
export class Candidate {
  checkedIn = 0;
  state: FileState | undefined = undefined;
  /** For a path with nothing at it: the version that its folder had then. */
  folderVersion: string | undefined = undefined;
  file: SourceFile | undefined = undefined;
  /** The version that `file` was read at, and the round in which it was last known to be current. */
  fileVersion: string | undefined = undefined;
  fileCheckedIn = 0;
  /** Where its own `#include "..."` looks first. */
  home: SearchFolder | undefined = undefined;
  lastUnit = 0;

  readonly path: string;
  readonly parent: string;

  constructor(
    /** What a relative `name` starts from. */
    readonly directory: string,
    readonly name: string,
  ) {
    this.path = absolutePath(directory, name);
    this.parent = this.path.slice(0, this.path.lastIndexOf("/") + 1);
  }
}

export interface StoredFile {
  readonly file: SourceFile;
  /** The `FileState.version` that it was read at. */
  readonly version: string | undefined;
}

/** Files from an earlier process. Each is handed out once. */
export interface StoredFiles {
  take(key: string, name: string, path: string): StoredFile | undefined;
}

const NO_FOLDER = "none";
const BYTES_PER_CANDIDATE = 500;
const BYTES_PER_BUILTIN_FILE = 30_000;

/**
 * Lexed files, and the look-ups that led to them. A round lasts until `beginRound`, usually for one run of
 * the driver, and the disk is asked about each path once in it.
 *
 * A file is kept while its version is the same, or failing that its bytes. A path stays missing while its folder's
 * version is the same, which saves most of the system calls of a unit.
 */
export class FileCache {
  /** Positions are never used twice, so those of a file that has been dropped mean nothing. */
  nextPosition = 1;
  /** What `evict` can free. */
  bytesHeld = 0;
  filesLexed = 0;
  stored: StoredFiles | undefined = undefined;
  readonly lexer: Lexer;
  private round = 1;
  private readonly headers = new Map<string, Header>();
  private readonly folders = new Map<string, SearchFolder>();
  private readonly candidates = new Map<string, Candidate>();
  private readonly folderVersions = new Map<string, string | undefined>();
  private readonly builtinFiles = new Map<string, SourceFile>();
  private readonly changed = new Set<SourceFile>();

  constructor(
    private readonly reader: FileReader,
    spellings: Spellings,
    private readonly keepsFiles: boolean,
  ) {
    this.lexer = new Lexer(spellings);
  }

  /** What only a new session frees. */
  get permanentBytes(): number {
    return (
      this.candidates.size * BYTES_PER_CANDIDATE +
      this.builtinFiles.size * BYTES_PER_BUILTIN_FILE +
      this.lexer.bytesHeld
    );
  }

  beginRound(): void {
    this.round++;
    this.folderVersions.clear();
  }

  folder(directory: string, prefix: string): SearchFolder {
    const key = keyOf(directory, prefix);
    let folder = this.folders.get(key);
    if (folder === undefined) {
      folder = new SearchFolder(directory, prefix);
      this.folders.set(key, folder);
    }
    return folder;
  }

  /** The folder of the file with this name, spelt as sparse spells it. */
  homeOf(directory: string, name: string): SearchFolder {
    return this.folder(directory, name.slice(0, name.lastIndexOf("/") + 1).replace(/^(?:\.\/+)+/, ""));
  }

  header(name: string): Header {
    let header = this.headers.get(name);
    if (header === undefined) {
      header = new Header(name);
      this.headers.set(name, header);
    }
    return header;
  }

  lookUp(folder: SearchFolder, header: Header): Candidate {
    let candidate = header.candidates.get(folder) as Candidate | undefined;
    if (candidate === undefined) {
      candidate = this.candidate(folder.directory, folder.prefix + header.name);
      header.candidates.set(folder, candidate);
    }
    if (candidate.checkedIn !== this.round) this.check(candidate);
    return candidate;
  }

  /** The current content of a candidate that is a file. */
  load(candidate: Candidate): SourceFile {
    if (candidate.file === undefined) this.takeStored(candidate);
    let file = candidate.file;
    if (file !== undefined && candidate.fileCheckedIn === this.round) return file;
    const version = candidate.state?.version;
    if (file === undefined || version === undefined || version !== candidate.fileVersion) {
      const bytes = this.read(candidate.path);
      if (file === undefined || !file.text.bytes.equals(bytes)) {
        this.bytesHeld -= file?.bytesHeld ?? 0;
        file = this.lex(candidate.name, candidate.path, bytes, this.keepsFiles);
        this.bytesHeld += file.bytesHeld;
      }
    }
    candidate.file = file;
    candidate.fileVersion = version;
    candidate.fileCheckedIn = this.round;
    return file;
  }

  /** The file being checked, which is seldom met again. */
  loadMain(name: string, path: string, content: Uint8Array | undefined): SourceFile {
    return this.lex(name, path, content === undefined ? this.read(path) : withinLimit(content), false);
  }

  builtin(text: string, isCommon: boolean): SourceFile {
    let file = this.builtinFiles.get(text);
    if (file === undefined) {
      file = this.lex(BUILTIN_FILE, "", Buffer.from(text), isCommon && this.keepsFiles);
      if (file.isKept) this.builtinFiles.set(text, file);
    }
    return file;
  }

  /** By the key under which `StoredFiles` is asked for each. */
  *keptFiles(): Generator<[string, StoredFile]> {
    for (const [key, { file, fileVersion }] of this.candidates) {
      if (file !== undefined) yield [key, { file, version: fileVersion }];
    }
  }

  /** For a kept file that has gained a recording. */
  charge(file: SourceFile, bytes: number): void {
    this.changed.add(file);
    this.bytesHeld += bytes;
  }

  /** Between units. */
  tidy(): void {
    for (const file of this.changed) {
      this.bytesHeld -= file.bytesHeld;
      file.recordings = file.recordings.tidied();
      this.bytesHeld += file.bytesHeld;
    }
    this.changed.clear();
  }

  /** Drops the files that have gone unused for longest, until at most `budget` bytes are held. */
  evict(budget: number): void {
    const loaded = [...this.candidates.values()].filter((candidate) => candidate.file !== undefined);
    for (const candidate of loaded.sort((left, right) => left.lastUnit - right.lastUnit)) {
      if (this.bytesHeld <= budget) break;
      this.bytesHeld -= candidate.file?.bytesHeld ?? 0;
      candidate.file = undefined;
    }
  }

  private takeStored(candidate: Candidate): void {
    const { directory, name, path } = candidate;
    const stored = this.stored?.take(keyOf(directory, name), name, path);
    if (stored === undefined) return;
    candidate.file = stored.file;
    candidate.fileVersion = stored.version;
    this.bytesHeld += stored.file.bytesHeld;
  }

  private candidate(directory: string, name: string): Candidate {
    const key = keyOf(directory, name);
    let candidate = this.candidates.get(key);
    if (candidate === undefined) {
      candidate = new Candidate(directory, name);
      this.candidates.set(key, candidate);
    }
    return candidate;
  }

  private check(candidate: Candidate): void {
    candidate.checkedIn = this.round;
    if (candidate.state === undefined) {
      const version = this.folderVersion(candidate.parent);
      if (version === NO_FOLDER || (version !== undefined && version === candidate.folderVersion)) return;
      candidate.folderVersion = version;
    } else {
      candidate.folderVersion = undefined;
    }
    candidate.state = this.reader.state(candidate.path);
  }

  private folderVersion(path: string): string | undefined {
    if (!this.folderVersions.has(path)) {
      const state = this.reader.state(path);
      this.folderVersions.set(path, state === undefined ? NO_FOLDER : state.version);
    }
    return this.folderVersions.get(path);
  }

  /** Throws `UnreadableFile`. */
  read(path: string): Buffer {
    let content: Uint8Array;
    try {
      content = this.reader.read(path, Limit.FileBytes);
    } catch (error) {
      throw new UnreadableFile(/^\w+: ([^,]+),/.exec((error as Error).message)?.[1] ?? (error as Error).message);
    }
    return withinLimit(content);
  }

  private lex(name: string, path: string, bytes: Buffer, isKept: boolean): SourceFile {
    const text = new SourceText(bytes, this.nextPosition, bytes.length);
    this.nextPosition = text.end + 1;
    this.filesLexed++;
    return new SourceFile(name, path, text, this.lexer.lex(text), isKept);
  }
}

/** Leaves `..` alone: after a symbolic link it does not undo the step before it. */
export function absolutePath(directory: string, name: string): string {
  return (name.startsWith("/") ? name : `${directory}/${name}`).replace(/\/(?:\.?\/)+/g, "/");
}

function keyOf(directory: string, name: string): string {
  return name.startsWith("/") ? name : `${directory}\0${name}`;
}

function withinLimit(content: Uint8Array): Buffer {
  if (content.length > Limit.FileBytes) throw new PastLimit("file too large", Limit.FileBytes);
  return normalizeSource(content);
}
