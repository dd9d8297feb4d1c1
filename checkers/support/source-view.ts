/**
 * One way to read files, whether they are the work tree's, a git revision's or an editor's. A view is the disk with
 * some paths replaced. Files keep their paths in every view, so compiler flags, absolute `#include`s and cached
 * results need no translation.
 */
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { linkStatusOf } from "./files.ts";

export type Change =
  /** `content` is the bytes, or the path of a file that holds them for as long as the view is used. */
  | { readonly kind: "file"; readonly content: Uint8Array | string }
  | { readonly kind: "link"; readonly target: string }
  | { readonly kind: "absent" };

/** How a view differs from the disk, as plain data that can be sent to a thread. */
export interface Overlay {
  /** Different for different changes. */
  readonly id: string;
  /** By absolute path, with no link among its folders. The folders above a file or link exist. */
  readonly changes: ReadonlyMap<string, Change>;
}

/** What a path leads to once its links are followed. */
export interface Target {
  /** `broken` is a link that leads to nothing. */
  readonly kind: "file" | "folder" | "absent" | "broken";
  /** Has no links in it. */
  readonly path: string;
  /** For a file that the view replaces. */
  readonly content?: Uint8Array | string;
  /** For a folder that only the view has. */
  readonly isVirtual?: boolean;
  /** False if asking the disk would give the same answer. */
  readonly isChanged: boolean;
}

/** A folder's entry, whose link is not followed. */
export type FolderEntry =
  Target | { readonly kind: "link"; readonly path: string; readonly target: string; readonly isChanged: boolean };

const MOST_LINKS = 40;
const ROOT: Target = { kind: "folder", path: "/", isChanged: false };

/** All paths are absolute. A view remembers where they led, so it must not outlive a run. */
export class SourceView {
  /** For each folder above a change, the names in it that lead to one. */
  private readonly changedNames = new Map<string, Set<string>>();
  private readonly impliedFolders = new Set<string>();
  private readonly targets = new Map<string, Target>();

  constructor(readonly overlay: Overlay = { id: "", changes: new Map() }) {
    for (const [path, { kind }] of overlay.changes) {
      for (let below = path; below !== "/"; below = dirname(below)) {
        const folder = dirname(below);
        this.changedNames.set(folder, (this.changedNames.get(folder) ?? new Set<string>()).add(basename(below)));
        if (kind !== "absent") this.impliedFolders.add(folder);
      }
    }
  }

  /** The disk with these files' text replaced, as by an editor's unsaved buffers. The files need not exist. */
  static withTexts(texts: Iterable<readonly [path: string, text: string | Uint8Array]>): SourceView {
    const disk = new SourceView();
    const changes = new Map<string, Change>();
    for (const [path, text] of texts)
      changes.set(disk.resolve(path).path, { kind: "file", content: Buffer.from(text) });
    return SourceView.withChanges(changes);
  }

  static withChanges(changes: ReadonlyMap<string, Change>): SourceView {
    return new SourceView({ id: `${process.pid}-${Math.random()}`, changes });
  }

  get isWorkTree(): boolean {
    return this.overlay.changes.size === 0;
  }

  /** Follows links and `..` step by step, as the system would, since the view may replace any step. */
  resolve(path: string, linksFollowed = 0): Target {
    if (path === "" || path === "/") return ROOT;
    let target = this.targets.get(path);
    if (target === undefined) {
      const slash = path.lastIndexOf("/");
      const folder = this.resolve(path.slice(0, Math.max(slash, 0)), linksFollowed);
      target = this.step(folder, path.slice(slash + 1), linksFollowed);
      if (folder.isChanged) target = { ...target, isChanged: true };
      this.targets.set(path, target);
    }
    return target;
  }

  isFile(path: string): boolean {
    return this.resolve(path).kind === "file";
  }

  /** Whether there is a change anywhere below this folder, whose path has no links. */
  hasChangesBelow(folder: string): boolean {
    return this.changedNames.has(folder);
  }

  /** Throws as `readFileSync` does. */
  read(path: string): Buffer {
    const target = this.isWorkTree ? undefined : this.resolve(path);
    if (!target?.isChanged) return readFileSync(path);
    if (target.kind !== "file") throw new Error("no such file");
    const { content = target.path } = target;
    return typeof content === "string" ? readFileSync(content) : Buffer.from(content);
  }

  /** The names in a folder, sorted. Throws as `readdirSync` does. */
  list(path: string): string[] {
    const folder = this.resolve(path);
    const names = new Set(folder.isVirtual ? [] : readdirSync(folder.path));
    for (const name of this.changedNames.get(folder.path) ?? []) {
      if (this.entry(folder, name).kind === "absent") names.delete(name);
      else names.add(name);
    }
    return [...names].sort();
  }

  entry(folder: Target, name: string): FolderEntry {
    const path = join(folder.path, name);
    const change = this.overlay.changes.get(path);
    const status = folder.isVirtual || change !== undefined ? undefined : linkStatusOf(path);
    if (this.impliedFolders.has(path) && !status?.isDirectory()) {
      return { kind: "folder", path, isVirtual: true, isChanged: true };
    }
    if (change !== undefined) return { ...change, path, isChanged: true };
    if (status?.isSymbolicLink()) return { kind: "link", path, target: readlinkSync(path), isChanged: false };
    return { kind: status === undefined ? "absent" : status.isDirectory() ? "folder" : "file", path, isChanged: false };
  }

  private step(folder: Target, name: string, linksFollowed: number): Target {
    const path = join(folder.path, name);
    if (folder.kind !== "folder") return { kind: "absent", path, isChanged: false };
    if (name === "" || name === ".") return folder;
    if (name === "..") return this.resolve(path);
    const entry = this.entry(folder, name);
    if (entry.kind !== "link") return entry;
    if (linksFollowed >= MOST_LINKS) return { kind: "broken", path, isChanged: entry.isChanged };
    const next = entry.target.startsWith("/") ? entry.target : `${folder.path}/${entry.target}`;
    const target = this.resolve(next, linksFollowed + 1);
    const kind = target.kind === "absent" ? "broken" : target.kind;
    return { ...target, kind, isChanged: entry.isChanged || target.isChanged };
  }
}

/** Whether a checker could tell the two views apart by this path. */
export function differsBetween(first: SourceView, second: SourceView, path: string): boolean {
  const [one, other] = [first.resolve(path), second.resolve(path)];
  if (one.kind !== other.kind) return true;
  if (one.kind === "folder") {
    const isTouched =
      one.isChanged || other.isChanged || [first, second].some((view) => view.hasChangesBelow(one.path));
    return isTouched && first.list(path).join("/") !== second.list(path).join("/");
  }
  if (one.kind !== "file") return false;
  return one.path !== other.path || (one.content !== other.content && !first.read(path).equals(second.read(path)));
}
