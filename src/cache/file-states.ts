import { lstatSync, type Stats, statSync } from "node:fs";
import { dirname, relative } from "node:path";
import { SourceView } from "../../checkers/support/source-view.ts";
import { digestOf, digestOfParts } from "../base/digest.ts";
import { memoize } from "../base/memoize.ts";

/** The digest of a path where nothing is. */
export const ABSENT = "-";

/** File systems stamp changes with a clock that lags by a timer tick, and some keep only even seconds. */
const TICK_MS = 12;
const COARSE_TICK_MS = 2000;
const MOST_PATHS = 400_000;

/**
 * What this process last saw at a path. `digest` holds while the device, inode, size, modification time and
 * change time are the same, provided that the change time was a tick old when the content was read. No program
 * can set the change time, so an edit that keeps the size and the modification time is noticed.
 */
export class PathState {
  stats: Stats | undefined = undefined;
  /** Undefined until asked for, and for what cannot be read twice, such as a pipe. */
  digest: string | undefined = undefined;
  /** Whether a later change is certain to show in `stats`. */
  settled = false;
  unreadable = false;
  /** The last snapshot that began before this was looked at. */
  seenIn = 0;
  /** For an absent path, its folder's `stats` then: while the folder has not changed, it is still absent. */
  absentUnder: Stats | undefined = undefined;
  folder: PathState | undefined = undefined;
  /** What another process has seen here. */
  stamp: Stamp | undefined = undefined;

  constructor(readonly path: string) {}
}

/** A path with the digest that it had. */
export interface Input {
  readonly state: PathState;
  readonly digest: string;
}

/** Lets another process know a digest without reading the file, under the conditions of `PathState`. */
export type Stamp = readonly [path: string, digest: string, ...status: number[]];

const states = new Map<string, PathState>();
let snapshotCount = 0;

export function pathState(path: string): PathState {
  let state = states.get(path);
  if (state === undefined) {
    if (states.size >= MOST_PATHS) states.clear();
    state = new PathState(path);
    states.set(path, state);
  }
  return state;
}

export function knownStates(): Iterable<PathState> {
  return states.values();
}

function changedBefore(stats: Stats, time: number): boolean {
  return stats.ctimeMs + (stats.ctimeMs % 1000 === 0 ? COARSE_TICK_MS : TICK_MS) < time;
}

function statusOf({ ctimeMs, mtimeMs, size, ino, dev }: Stats): number[] {
  return [ctimeMs, mtimeMs, size, ino, dev];
}

export function stampOf({ path, digest, stats, settled }: PathState): Stamp | undefined {
  return settled && digest !== undefined && stats !== undefined ? [path, digest, ...statusOf(stats)] : undefined;
}

export function adopt(stamp: Stamp): void {
  pathState(stamp[0]).stamp = stamp;
}

function stampedDigest({ stamp }: PathState, stats: Stats): string | undefined {
  return stamp !== undefined && statusOf(stats).every((part, index) => part === stamp[index + 2])
    ? stamp[1]
    : undefined;
}

function sameFile(first: Stats, second: Stats): boolean {
  return (
    first.ctimeMs === second.ctimeMs &&
    first.mtimeMs === second.mtimeMs &&
    first.size === second.size &&
    first.ino === second.ino &&
    first.dev === second.dev
  );
}

/**
 * `#pragma once` makes two names of one file differ from two copies of it, so the digest of such a header also says
 * where its name leads.
 */
function fileDigest(path: string, bytes: Buffer, view: SourceView): string {
  const mayBeOnce = bytes.includes("once") && /pragma[\s\\("]+once/i.test(bytes.toString("latin1"));
  return mayBeOnce ? digestOfParts(digestOf(bytes), relative(path, view.resolve(path).path)) : digestOf(bytes);
}

function contentDigest(path: string, isFolder: boolean, view: SourceView): string | undefined {
  try {
    return isFolder ? digestOfParts("", "folder", ...view.list(path)) : fileDigest(path, view.read(path), view);
  } catch {
    // What cannot be read has no digest, so nothing that depends on it is cached.
    return undefined;
  }
}

const MAY_BE_ABSENT = { throwIfNoEntry: false } as const;

/** The digests of a view's files. It is no older than its creation, and looks at each path once. */
export class Snapshot {
  private readonly number = ++snapshotCount;
  private readonly replaced = memoize((path: string) => {
    const { kind } = this.view.resolve(path);
    return kind === "file" || kind === "folder" ? contentDigest(path, kind === "folder", this.view) : ABSENT;
  });

  constructor(private readonly view = new SourceView()) {}

  /** The digest of a file's content or a folder's names, `ABSENT`, or undefined if there can be none. */
  digest(state: PathState): string | undefined {
    if (this.isReplaced(state)) return this.replaced(state.path);
    this.refresh(state);
    const { stats } = state;
    if (state.unreadable) return undefined;
    if (stats === undefined) return ABSENT;
    if (stats.isFile() || stats.isDirectory())
      state.digest ??= stampedDigest(state, stats) ?? contentDigest(state.path, stats.isDirectory(), this.view);
    return state.digest;
  }

  input(path: string): Input | undefined {
    const state = pathState(path);
    const digest = this.digest(state);
    return digest === undefined ? undefined : { state, digest };
  }

  /** As `digest`, but undefined if the file may have changed since `time`. */
  digestSince(state: PathState, time: number): string | undefined {
    const digest = this.digest(state);
    return this.isReplaced(state) || state.stats === undefined || changedBefore(state.stats, time) ? digest : undefined;
  }

  private isReplaced({ path }: PathState): boolean {
    if (this.view.isWorkTree) return false;
    const target = this.view.resolve(path);
    return target.isChanged || this.view.hasChangesBelow(target.path);
  }

  private refresh(state: PathState): void {
    if (state.seenIn >= this.number) return;
    state.seenIn = snapshotCount;
    if (state.stats === undefined && state.folder !== undefined) {
      this.refresh(state.folder);
      const { stats, unreadable } = state.folder;
      if (!unreadable && !state.unreadable && (stats === undefined || stats === state.absentUnder)) return;
    }
    state.absentUnder = undefined;
    state.unreadable = false;
    const now = Date.now();
    let stats: Stats | undefined;
    try {
      stats = statSync(state.path, MAY_BE_ABSENT);
      if (stats === undefined && state.folder !== undefined) this.noteAbsence(state, state.folder);
    } catch (error) {
      state.unreadable = (error as NodeJS.ErrnoException).code !== "ENOTDIR";
    }
    if (stats !== undefined && state.stats !== undefined && state.settled && sameFile(stats, state.stats)) return;
    // The short cut through the folder pays only for a path that is asked for again.
    if (stats === undefined) state.folder ??= pathState(dirname(state.path));
    state.stats = stats;
    state.digest = undefined;
    state.settled = stats !== undefined && changedBefore(stats, now);
  }

  /** Most include look-ups fail, in few folders. A dangling link can come alive with no change to its folder. */
  private noteAbsence(state: PathState, folder: PathState): void {
    this.refresh(folder);
    if (folder.settled && lstatSync(state.path, MAY_BE_ABSENT) === undefined) state.absentUnder = folder.stats;
  }
}
