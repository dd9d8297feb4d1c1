import { cpSync, existsSync, lstatSync, mkdtempSync, readlinkSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { RunContext } from "../../checkers/checker.ts";
import { isInside } from "../../checkers/support/files.ts";
import { type Change, SourceView } from "../../checkers/support/source-view.ts";
import { UserError } from "../base/errors.ts";
import { realFolder } from "../base/paths.ts";
import { askGit, git, gitFields } from "./git.ts";

const SUBMODULE_MODE = ":160000";
const ABSENT: Change = { kind: "absent" };

/**
 * The top of the repository that holds `folder`. From outside a submodule that is the repository around it, since
 * that is where the user's names for revisions come from.
 */
export async function repositoryOf(folder: string, cwd: string, context: RunContext): Promise<string> {
  const top = realFolder((await git(["rev-parse", "--show-toplevel"], { cwd: folder }, context)).replace(/\n$/, ""));
  if (isInside(top, realFolder(cwd))) return top;
  const outer = await askGit(["rev-parse", "--show-superproject-working-tree"], top, context);
  return outer !== undefined && isInside(realFolder(outer), realFolder(cwd)) ? repositoryOf(outer, cwd, context) : top;
}

/** The full name of a commit; undefined if the repository lacks it. */
export function commitNamed(name: string, top: string, context: RunContext): Promise<string | undefined> {
  return askGit(["rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`], top, context);
}

/** `option` starts the complaint. */
export async function requireCommit(name: string, top: string, context: RunContext, option = ""): Promise<string> {
  const commit = await commitNamed(name, top, context);
  if (commit !== undefined) return commit;
  throw new UserError(`${option && `${option}: `}git knows no commit '${name}'; a shallow clone may have to fetch it`);
}

/**
 * A git commit or tree as a view of the files, with its submodules. Only the files in which it differs from the work
 * tree are written, to a temporary folder. What git ignores, such as generated headers, is as on the disk.
 */
export class Revision {
  /** From a file that the work tree has renamed to its name in the revision. */
  readonly oldNames = new Map<string, string>();
  private readonly changes = new Map<string, Change>();
  private readonly folder = mkdtempSync(join(tmpdir(), "runchecks-revision-"));

  private constructor(
    private readonly keepsUntracked: boolean,
    private readonly context: RunContext,
  ) {}

  /**
   * `work` gets the revision, whose files are gone once it has ended. With `keepsUntracked`, files that git has not been
   * told of are as on the disk too.
   */
  static async open<Result>(
    { top, treeish, keepsUntracked = false }: { top: string; treeish: string; keepsUntracked?: boolean },
    context: RunContext,
    work: (view: SourceView, oldNames: ReadonlyMap<string, string>) => Promise<Result>,
  ): Promise<Result> {
    const revision = new Revision(keepsUntracked, context);
    try {
      await revision.add(top, treeish);
      return await work(SourceView.withChanges(revision.changes), revision.oldNames);
    } finally {
      rmSync(revision.folder, { recursive: true, force: true });
    }
  }

  private async add(top: string, treeish: string): Promise<void> {
    const settings = { cwd: top, environment: { GIT_INDEX_FILE: await this.copyOfIndex(top) } };
    const list = (...words: string[]): Promise<string[]> => gitFields(words, settings, this.context);
    const options = ["--raw", "-z", "--no-abbrev", "--find-renames", "--ignore-submodules=none", "--no-relative"];
    const [differences, indexed, untracked] = await Promise.all([
      list("diff", ...options, treeish, "--"),
      list("ls-files", "-z", "-v"),
      this.keepsUntracked ? [] : list("ls-files", "-z", "--others", "--exclude-standard"),
    ]);
    // An untracked name that ends in a slash is another repository.
    const names = new Set(untracked.map((name) => name.replace(/\/$/, "")));
    for (const line of indexed) {
      // git does not look at a file that is marked assume-unchanged (a small letter) or skip-worktree (S).
      if (/^[a-z]/.test(line) || (line[0] === "S" && existsSync(join(top, line.slice(2))))) names.add(line.slice(2));
    }
    for (let index = 0; index < differences.length; ) {
      const [mode, , object, , status] = differences[index++].split(" ");
      const name = differences[index++];
      const isRenamed = /^[RC]/.test(status);
      if (isRenamed) this.oldNames.set(join(top, differences[index]), join(top, name));
      if (isRenamed) names.add(differences[index++]);
      if (mode === SUBMODULE_MODE && (await this.hasCommit(join(top, name), object)))
        await this.add(join(top, name), object);
      else names.add(name);
    }
    if (names.size > 0) await this.export(top, treeish, names);
  }

  /** `git diff` rewrites an index whose times are stale, even when it is told to take no optional locks. */
  private async copyOfIndex(top: string): Promise<string> {
    const index = resolve(top, (await askGit(["rev-parse", "--git-path", "index"], top, this.context)) ?? ".git/index");
    const copy = join(mkdtempSync(join(this.folder, "index-")), "index");
    if (existsSync(index)) cpSync(index, copy, { preserveTimestamps: true, dereference: true });
    return copy;
  }

  /** A submodule that lacks the old commit counts as new, with all that is in it. */
  private async hasCommit(submodule: string, commit: string): Promise<boolean> {
    return existsSync(join(submodule, ".git")) && (await commitNamed(commit, submodule, this.context)) !== undefined;
  }

  private async export(top: string, treeish: string, names: ReadonlySet<string>): Promise<void> {
    const target = mkdtempSync(join(this.folder, "files-"));
    const settings = { cwd: top, environment: { GIT_INDEX_FILE: `${target}.index` } };
    await git(["read-tree", "--no-sparse-checkout", treeish], settings, this.context);
    const all = await gitFields(["ls-files", "-z"], settings, this.context);
    const present = all.filter((name) => names.has(name) && !name.includes("\ufffd"));
    const input = present.map((name) => `${name}\0`).join("");
    await git(["checkout-index", `--prefix=${target}/`, "-z", "--stdin"], { ...settings, input }, this.context);
    for (const name of names) this.changes.set(join(top, name), ABSENT);
    for (const name of present) {
      const content = join(target, name);
      const status = lstatSync(content);
      if (status.isFile()) this.changes.set(join(top, name), { kind: "file", content });
      if (status.isSymbolicLink()) this.changes.set(join(top, name), { kind: "link", target: readlinkSync(content) });
    }
  }
}
