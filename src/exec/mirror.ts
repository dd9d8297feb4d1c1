/** Real files for an outside program, which cannot read through a view. */
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import type { Job, Outcome } from "../../checkers/checker.ts";
import { loadChecker } from "../../checkers/registry.ts";
import { isInside } from "../../checkers/support/files.ts";
import { SourceView, type Target } from "../../checkers/support/source-view.ts";
import { memoize } from "../base/memoize.ts";
import { realFolder } from "../base/paths.ts";
import type { Task } from "../workspace/plan.ts";

/** A word that is a path or ends in one, as `-I../include` and `--sysroot=/x` do. */
const PATH_IN_WORD = /^(-[IBL]|-i(?:nclude|macros|system|quote|dirafter)|-[\w-]+=|@|(?!-))(.+)$/s;

/**
 * A view of one folder, in a temporary folder. Only the folders on the way to a change or to a wanted file are real;
 * all else, generated headers too, is a link to the disk, so this takes a moment even for a kernel.
 */
export class Mirror {
  private readonly copy = realFolder(mkdtempSync(join(tmpdir(), "runchecks-view-")));
  private readonly top: string;
  private readonly made = new Set<string>();
  private readonly checkerOf = memoize((words: string) => {
    const [name, ...command] = words.split("\0");
    return loadChecker(name, command.length > 0 ? command : undefined);
  });

  constructor(
    private readonly view: SourceView,
    tasks: readonly Task[],
  ) {
    const changed = [...view.overlay.changes.keys()];
    const held = [
      ...changed,
      ...new Set(tasks.map(({ job }) => (job.tree.root === "/" ? job.unit.file : job.tree.root))),
    ];
    let top = dirname(held[0]);
    for (const path of held) while (!isInside(top, path)) top = dirname(top);
    this.top = top;
    for (const path of changed) this.provide(path);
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

  /** The same task on these files. */
  async taskFor({ job }: Task): Promise<Task> {
    const { unit, tree } = job;
    for (const path of [unit.file, unit.directory]) this.provide(path);
    const moved = (words: readonly string[]): string[] => words.map((word) => this.movedWord(word, unit.directory));
    const command = job.command && moved(job.command);
    const inMirror: Job = {
      ...job,
      command,
      arguments: moved(job.arguments),
      unit: {
        ...unit,
        file: this.pathOf(unit.file),
        directory: this.pathOf(unit.directory),
        flags: unit.flags && moved(unit.flags),
      },
      tree: this.treeFor(tree),
    };
    return { checker: await this.checkerOf([job.checker, ...(command ?? [])].join("\0")), job: inMirror };
  }

  /** With the view's paths in place of ours. */
  restore(outcome: Outcome): Outcome {
    const [ours, theirs] = [this.copy, this.top === "/" ? "" : this.top].map((path) =>
      JSON.stringify(path).slice(1, -1),
    );
    return JSON.parse(JSON.stringify(outcome).replaceAll(ours, () => theirs));
  }

  /** The first of these paths that leads past the mirror to a file which the view replaces. */
  firstLeak(paths: readonly string[]): string | undefined {
    const disk = new SourceView();
    return paths.map((path) => disk.resolve(path).path).find((path) => this.view.resolve(path).isChanged);
  }

  remove(): void {
    rmSync(this.copy, { recursive: true, force: true });
  }

  private readonly treeFor = memoize((tree: Job["tree"]) => ({
    root: this.pathOf(tree.root),
    kernel: tree.kernel && this.pathOf(tree.kernel),
  }));

  private pathOf(path: string): string {
    return isInside(this.top, path) ? resolve(this.copy, `./${path.slice(this.top.length)}`) : path;
  }

  /** A relative path needs no change where the program runs in the mirror, unless it leads out of that. */
  private movedWord(word: string, directory: string): string {
    const [, option, path] = PATH_IN_WORD.exec(word) ?? [];
    if (path === undefined || (!path.startsWith("/") && !path.startsWith("..") && isInside(this.top, directory)))
      return word;
    const spelt = path.startsWith("/") ? path : `${directory}/${path}`;
    const target = this.view.resolve(spelt);
    if (target.kind !== "file" && target.kind !== "folder") return word;
    if (!isInside(this.top, target.path) && !isInside(this.top, directory)) return word;
    this.provide(spelt);
    return option + this.pathOf(target.path);
  }

  private makeFolder(folder: Target): void {
    if (!isInside(this.top, folder.path) || this.made.has(folder.path)) return;
    this.made.add(folder.path);
    const copy = this.pathOf(folder.path);
    if (folder.path !== this.top) {
      rmSync(copy, { force: true });
      mkdirSync(copy);
    }
    for (const name of this.view.list(folder.path)) {
      const entry = this.view.entry(folder, name);
      const target = entry.kind === "link" ? this.pathOf(resolve(folder.path, entry.target)) : join(folder.path, name);
      symlinkSync(target, join(copy, name));
    }
  }

  /** A copy, so that a checker which is told to fix files cannot reach the real ones. */
  private makeFile({ path, content = path }: Target): void {
    if (!isInside(this.top, path) || this.made.has(path)) return;
    this.made.add(path);
    rmSync(this.pathOf(path), { force: true });
    if (typeof content === "string") copyFileSync(content, this.pathOf(path));
    else writeFileSync(this.pathOf(path), content);
  }
}
