import { closeSync, fstatSync, lstatSync, openSync, readSync, type Stats, statSync } from "node:fs";

export interface FileState {
  /** A `broken` link names nothing yet, and may come to without any change to its folder. */
  readonly kind: "file" | "folder" | "broken";
  /** Changes whenever the content does; undefined where that cannot be promised. */
  readonly version: string | undefined;
  /** The same for every path to one file. */
  readonly identity: string;
}

/** All that the engine knows of the file system. Paths are absolute. */
export interface FileReader {
  /** Undefined where there is nothing by that name. */
  state(path: string): FileState | undefined;
  /** May stop once it has more than `limit` bytes. Throws if the file cannot be read. */
  read(path: string, limit: number): Uint8Array;
}

/** Time stamps are coarse, so a file changed this recently could change again and keep them. */
const SETTLING_MILLISECONDS = 2100;
const BROKEN: FileState = { kind: "broken", version: undefined, identity: "" };
const QUIETLY = { throwIfNoEntry: false };

export const diskReader: FileReader = {
  state(path: string): FileState | undefined {
    try {
      const entry = lstatSync(path, QUIETLY);
      if (entry === undefined) return undefined;
      const target = entry.isSymbolicLink() ? statSync(path, QUIETLY) : entry;
      return target === undefined ? BROKEN : describe(target);
    } catch {
      return BROKEN;
    }
  },

  read(path: string, limit: number): Uint8Array {
    const descriptor = openSync(path, "r");
    try {
      let bytes = Buffer.allocUnsafe(Math.min(fstatSync(descriptor).size, limit) + 1);
      let length = 0;
      while (length <= limit) {
        if (length === bytes.length) bytes = Buffer.concat([bytes], length * 2 + 4096);
        const count = readSync(descriptor, bytes, length, bytes.length - length, null);
        if (count === 0) break;
        length += count;
      }
      return bytes.subarray(0, length);
    } finally {
      closeSync(descriptor);
    }
  },
};

/** The change time, unlike the modification time, cannot be set back. */
function describe(stats: Stats): FileState {
  const isFolder = stats.isDirectory();
  const identity = `${stats.dev}:${stats.ino}`;
  const isSettled = (isFolder || stats.isFile()) && Date.now() - stats.ctimeMs > SETTLING_MILLISECONDS;
  const version = isSettled ? `${identity}:${stats.size}:${stats.ctimeMs}` : undefined;
  return { kind: isFolder ? "folder" : "file", version, identity };
}
