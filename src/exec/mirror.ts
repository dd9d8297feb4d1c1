import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import type { Job } from "../../checkers/checker.ts";
import { foldersUpFrom, isFolder, isInside } from "../../checkers/support/files.ts";
import { realFolder } from "../base/paths.ts";
import { isForcedInclude, joinPathFlag, splitPathFlags } from "../gate/since/path-flags.ts";
import type { Revision } from "../workspace/revision.ts";

/**
 * The work tree as it was at a revision, in a temporary folder. Only the changed files are written; all else,
 * generated headers too, is a link to the work tree, so this takes a moment even for a kernel.
 */
export class OldTree {
  private readonly folder = realFolder(mkdtempSync(join(tmpdir(), "runchecks-since-")));
  private readonly top = join(this.folder, "tree");

  constructor(private readonly revision: Revision) {}

  /** The folders of `reached` files are real ones, as `..` would lead from a linked one into the work tree. */
  async fill(jobs: readonly Job[], reached: Iterable<string>): Promise<void> {
    const { top, changed } = this.revision;
    const sources = new Set(jobs.map(({ unit }) => unit.file));
    const innermost = new Set([...changed, ...reached].map((file) => dirname(file)));
    for (const { unit } of jobs) innermost.add(unit.directory).add(dirname(unit.file));
    const real = new Set([...innermost].flatMap((folder) => [...foldersUpFrom(folder)]));

    await this.revision.export(this.top, join(this.folder, "index"));
    for (const folder of [...real].filter((each) => isInside(top, each) && isFolder(each)).sort()) {
      // What is a folder now may have been a file.
      if (this.revision.existed.has(folder) || !isFolder(dirname(this.pathOf(folder)))) continue;
      mkdirSync(this.pathOf(folder), { recursive: true });
      for (const path of readdirSync(folder).map((name) => join(folder, name))) {
        if (changed.has(path) || real.has(path)) continue;
        // A checker that is told to fix files must not reach the real ones.
        (sources.has(path) ? copyFileSync : symlinkSync)(path, this.pathOf(path));
      }
    }
  }

  /** The same job on the old files. */
  jobFor(job: Job): Job {
    const { unit, tree } = job;
    const flags = splitPathFlags(unit.flags ?? []).flatMap((flag) => {
      if (flag.path === undefined) return [flag.name];
      const path = realFolder(resolve(unit.directory, flag.path));
      const isSearched = isForcedInclude(flag) && !existsSync(path) && !this.revision.existed.has(path);
      return joinPathFlag(isSearched ? flag : { ...flag, path: this.pathOf(path) });
    });
    return {
      ...job,
      unit: { file: this.pathOf(unit.file), directory: this.pathOf(unit.directory), flags: unit.flags && flags },
      tree: { root: this.pathOf(tree.root), kernel: tree.kernel && this.pathOf(tree.kernel) },
    };
  }

  /** From a path in the work tree to its counterpart here. */
  pathOf(path: string): string {
    return isInside(this.revision.top, path) ? join(this.top, relative(this.revision.top, path)) : path;
  }

  originalOf(path: string): string {
    return isInside(this.top, path) ? join(this.revision.top, relative(this.top, path)) : path;
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
