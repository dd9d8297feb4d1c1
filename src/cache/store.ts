import {
  appendFileSync,
  closeSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { namesIn } from "../../checkers/support/files.ts";
import type { LargeFiles } from "../../checkers/support/large-files.ts";
import { buildId } from "../base/build-id.ts";
import { DIGEST_LENGTH, digestOf, digestOfParts } from "../base/digest.ts";
import type { Io } from "../base/io.ts";
import { cacheSize, stateFolder } from "../base/settings.ts";

/** The name carries the version of the stored format. */
const STORE_FOLDER = "cache-v1";
const BLOCK = 4096;
/** The store is trimmed to the rest of its limit each time that this share of it has been written. */
const SLACK = 0.1;
/** Of the limit: one large file must not crowd out the results. */
const LARGEST_SHARE = 0.25;

export const SHELVES = ["results", "inputs", "commands", "notes", "large"] as const;
export type Shelf = (typeof SHELVES)[number];

export interface StoredFile {
  readonly path: string;
  readonly bytes: number;
  readonly usedAt: number;
}

/** Where a cache keeps its values: on disk, or in texts that travel between machines. */
export interface Storage {
  /** Equal for storages that hold the same values; undefined for one that ends with its run. */
  readonly folder: string | undefined;
  read<Value>(shelf: Shelf, key: string): Value | undefined;
  write(shelf: Shelf, key: string, value: unknown): boolean;
  /** Marks a value as used; false if it is gone. */
  touch(shelf: Shelf, key: string): boolean;
}

/** With a digest in front, by which `unseal` tells a damaged or misplaced text. */
export function seal(key: string, body: string): string {
  return digestOf(key + body) + body;
}

export function unseal(key: string, text: string): string | undefined {
  const body = text.slice(DIGEST_LENGTH);
  return text.startsWith(digestOf(key + body)) ? body : undefined;
}

/** Undefined for a file that is missing or damaged. */
export function readSealed<Value>(path: string, key: string): Value | undefined {
  try {
    const body = unseal(key, readFileSync(path, "utf8"));
    return body === undefined ? undefined : JSON.parse(body);
  } catch {
    return undefined;
  }
}

/**
 * Values on disk by key, shared by any number of processes. A write is atomic, a damaged file reads as absent,
 * the least recently used files go first, and no fault of the disk is an error: a cache may always forget.
 */
export class Store implements Storage {
  /** Why the last write failed, if one did. */
  writeFailure: string | undefined;

  constructor(
    readonly folder: string,
    readonly limit: number,
  ) {}

  static open(io: Pick<Io, "cwd" | "environment">): Store | undefined {
    const state = stateFolder(io);
    if (state === undefined) return undefined;
    return new Store(join(state, STORE_FOLDER), cacheSize(io.environment));
  }

  read<Value>(shelf: Shelf, key: string): Value | undefined {
    const value = readSealed<Value>(this.pathOf(shelf, key), key);
    if (value !== undefined) this.touch(shelf, key);
    return value;
  }

  touch(shelf: Shelf, key: string): boolean {
    const now = Date.now() / 1000;
    try {
      utimesSync(this.pathOf(shelf, key), now, now);
      return true;
    } catch {
      return false;
    }
  }

  write(shelf: Shelf, key: string, value: unknown): boolean {
    return this.writeBytes(shelf, key, [Buffer.from(seal(key, JSON.stringify(value)))]);
  }

  /** Those of this build of the program. */
  get largeFiles(): LargeFiles {
    const nameOf = (key: string): string => digestOfParts(buildId, key);
    return {
      largest: this.limit * LARGEST_SHARE,
      open: (key) => (this.touch("large", nameOf(key)) ? openToRead(this.pathOf("large", nameOf(key))) : undefined),
      write: (key, pieces) => void this.writeBytes("large", nameOf(key), pieces),
      remove: (key) => discard(this.pathOf("large", nameOf(key))),
    };
  }

  private writeBytes(shelf: Shelf, key: string, pieces: readonly Uint8Array[]): boolean {
    const path = this.pathOf(shelf, key);
    const temporary = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}`;
    try {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      writePieces(temporary, pieces);
      renameSync(temporary, path);
      this.account(pieces.reduce((sum, piece) => sum + piece.length, 0));
      return true;
    } catch (error) {
      this.writeFailure = (error as Error).message;
      discard(temporary);
      return false;
    }
  }

  list(shelf: Shelf): StoredFile[] {
    const folder = join(this.folder, shelf);
    const files: StoredFile[] = [];
    for (const name of namesIn(folder)) {
      const path = join(folder, name);
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats !== undefined)
        files.push({ path, bytes: Math.ceil(stats.size / BLOCK) * BLOCK, usedAt: stats.mtimeMs });
    }
    return files;
  }

  clear(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private pathOf(shelf: Shelf, key: string): string {
    return `${this.folder}/${shelf}/${key}`;
  }

  /** Appends a byte for each block written to a tally, which needs no lock and no walk over the store. */
  private account(bytes: number): void {
    const tally = join(this.folder, "written");
    appendFileSync(tally, ".".repeat(Math.ceil(bytes / BLOCK)));
    if (statSync(tally).size * BLOCK < this.limit * SLACK) return;
    writeFileSync(tally, "");
    const newestFirst = SHELVES.flatMap((shelf) => this.list(shelf)).sort((a, b) => b.usedAt - a.usedAt);
    let room = this.limit * (1 - SLACK);
    for (const file of newestFirst) {
      room -= file.bytes;
      if (room < 0) discard(file.path);
    }
  }
}

function writePieces(path: string, pieces: readonly Uint8Array[]): void {
  const descriptor = openSync(path, "w");
  try {
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

function openToRead(path: string): number | undefined {
  try {
    return statSync(path).isFile() ? openSync(path, "r") : undefined;
  } catch {
    return undefined;
  }
}

function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // A later trim tries again.
  }
}
