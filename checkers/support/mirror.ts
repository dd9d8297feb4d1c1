/** Real files for an outside program, which cannot read through a view. */
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import type { Tree } from "../checker.ts";
import { folderAround, isInside } from "./files.ts";
import type { SourceView, Target } from "./source-view.ts";

/**
 * A view of one folder, in a temporary folder. Only the folders on the way to a change or to a wanted file are real;
 * all else, generated headers too, is a link to the disk, so this takes a moment even for a kernel.
 */
export class Mirror {
  private readonly copy = realpathSync(mkdtempSync(join(tmpdir(), "runchecks-view-")));
  private readonly top: string;
  private readonly made = new Set<string>();

  private constructor(
    readonly view: SourceView,
    held: readonly string[],
  ) {
    const paths = [...view.overlay.changes.keys(), ...held];
    this.top = folderAround(dirname(paths[0]), paths);
  }

  /** `work` gets a mirror that covers the view's changes and the paths in `held`, and that is gone once it has ended. */
  static async open<Result>(
    view: SourceView,
    held: readonly string[],
    work: (mirror: Mirror) => Promise<Result>,
  ): Promise<Result> {
    const mirror = new Mirror(view, held);
    try {
      for (const path of view.overlay.changes.keys()) mirror.provide(path);
      return await work(mirror);
    } finally {
      rmSync(mirror.copy, { recursive: true, force: true });
    }
  }

  /** Makes a path lead where it does in the view. `..` and links would lead from a linked folder back to the disk. */
  provide(path: string): void {
    if (path === "/" || this.made.has(`way to ${path}`)) return;
    this.made.add(`way to ${path}`);
    const slash = path.lastIndexOf("/");
    const above = path.slice(0, slash) || "/";
    this.provide(above);
    const folder = this.view.resolve(above);
    if (folder.kind !== "folder") return;
    this.makeFolder(folder);
    const entry = this.view.entry(folder, path.slice(slash + 1));
    if (entry.kind === "link")
      this.provide(entry.target.startsWith("/") ? entry.target : `${folder.path}/${entry.target}`);
    else if (entry.kind === "folder") this.makeFolder(entry);
    else if (entry.kind === "file") this.makeFile(entry);
  }

  covers(path: string): boolean {
    return isInside(this.top, path);
  }

  /** Provides a path, and gives the name that it has here. */
  pathOf(path: string): string {
    this.provide(path);
    return this.nameOf(path);
  }

  treeOf({ root, kernel }: Tree): Tree {
    return { root: this.pathOf(root), kernel: kernel && this.pathOf(kernel) };
  }

  /** Plain data with the view's paths in place of ours. */
  restore<Data>(data: Data): Data {
    const [ours, theirs] = [this.copy, this.top === "/" ? "" : this.top].map((path) =>
      JSON.stringify(path).slice(1, -1),
    );
    return JSON.parse(JSON.stringify(data).replaceAll(ours, () => theirs));
  }

  private nameOf(path: string): string {
    return this.covers(path) ? resolve(this.copy, `./${path.slice(this.top.length)}`) : path;
  }

  private makeFolder(folder: Target): void {
    if (!this.covers(folder.path) || this.made.has(folder.path)) return;
    this.made.add(folder.path);
    const copy = this.nameOf(folder.path);
    if (folder.path !== this.top) {
      rmSync(copy, { force: true });
      mkdirSync(copy);
    }
    for (const name of this.view.list(folder.path)) {
      const entry = this.view.entry(folder, name);
      const target = entry.kind === "link" ? this.nameOf(resolve(folder.path, entry.target)) : join(folder.path, name);
      symlinkSync(target, join(copy, name));
    }
  }

  /** A copy, so that a checker which is told to fix files cannot reach the real ones. */
  private makeFile({ path, content = path }: Target): void {
    if (!this.covers(path) || this.made.has(path)) return;
    this.made.add(path);
    rmSync(this.nameOf(path), { force: true });
    if (typeof content === "string") copyFileSync(content, this.nameOf(path));
    else writeFileSync(this.nameOf(path), content);
  }
}
