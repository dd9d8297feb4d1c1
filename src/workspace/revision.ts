import { join, relative } from "node:path";
import type { RunContext } from "../../checkers/checker.ts";
import { runTool, type ToolSettings } from "../../checkers/support/tool.ts";
import { UserError } from "../base/errors.ts";
import { realFolder } from "../base/paths.ts";

const MOST_OUTPUT = 512 * 1024 * 1024;

/** A git commit, and how the work tree differs from it. All paths are absolute. */
export class Revision {
  /** Added, edited, deleted or not yet tracked. */
  readonly changed = new Set<string>();
  /** Those of `changed` that the commit has. */
  readonly existed = new Set<string>();
  /** From a renamed file to its name in the commit. */
  readonly oldNames = new Map<string, string>();

  private constructor(
    readonly top: string,
    private readonly commit: string,
    private readonly context: RunContext,
  ) {}

  static async open(name: string, folder: string, context: RunContext): Promise<Revision> {
    const top = realFolder((await git(["rev-parse", "--show-toplevel"], { cwd: folder }, context)).replace(/\n$/, ""));
    const verify = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`];
    const commit = await git(verify, { cwd: top }, context).catch(() => {
      throw new UserError(`--since: git knows no commit '${name}'; a shallow clone may have to fetch it`);
    });
    const revision = new Revision(top, commit.trim(), context);
    await revision.compare();
    return revision;
  }

  /** Writes the commit's version of the changed files below `target`. `index` is a file for git's own use. */
  async export(target: string, index: string): Promise<void> {
    const settings = { cwd: this.top, environment: { GIT_INDEX_FILE: index } };
    const input = [...this.existed].map((file) => `${relative(this.top, file)}\0`).join("");
    await git(["read-tree", "--no-sparse-checkout", this.commit], settings, this.context);
    await git(["checkout-index", `--prefix=${target}/`, "-z", "--stdin"], { ...settings, input }, this.context);
  }

  private async compare(): Promise<void> {
    const list = async (...words: string[]): Promise<string[]> =>
      (await git(words, { cwd: this.top }, this.context)).split("\0").slice(0, -1);
    const options = ["--name-status", "-z", "--find-renames", "--ignore-submodules", "--no-relative"];
    const fields = await list("diff", ...options, this.commit, "--");
    for (let index = 0; index < fields.length; ) {
      const status = fields[index++];
      const file = join(this.top, fields[index++]);
      this.changed.add(file);
      if (status !== "A") this.existed.add(file);
      if (/^[RC]/.test(status)) {
        const newName = join(this.top, fields[index++]);
        this.changed.add(newName);
        this.oldNames.set(newName, file);
      }
    }
    for (const name of await list("ls-files", "-z", "--others", "--exclude-standard")) {
      // A name that ends in a slash is another repository.
      if (!name.endsWith("/")) this.changed.add(join(this.top, name));
    }
  }
}

async function git(words: readonly string[], settings: ToolSettings, context: RunContext): Promise<string> {
  // A hook of git is given these relative to the top, which is not always where we run.
  const environment = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, ...settings.environment };
  const result = await runTool(
    ["git", "--no-optional-locks", ...words],
    { ...settings, environment, outputLimit: MOST_OUTPUT, keepBytes: true },
    context,
  );
  if (result.status !== 0) throw new UserError(`--since: git ${words[0]}: ${result.failure ?? result.stderr.trim()}`);
  return Buffer.from(result.stdout, "latin1").toString();
}
