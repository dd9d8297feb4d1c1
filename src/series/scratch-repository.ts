import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { RunContext } from "../../checkers/checker.ts";
import { git, gitBytes } from "../workspace/git.ts";

/**
 * The user's repository with an index and an object store of our own, in a temporary folder. git reads the user's
 * objects as an alternate store and writes only there, so nothing has to be undone, however the run ends.
 */
export class ScratchRepository {
  private constructor(
    readonly top: string,
    /** The repository's `.git` folder. */
    readonly gitFolder: string,
    readonly folder: string,
    readonly context: RunContext,
  ) {}

  static async open<Result>(
    top: string,
    context: RunContext,
    work: (repository: ScratchRepository) => Promise<Result>,
  ): Promise<Result> {
    const paths = await git(["rev-parse", "--absolute-git-dir", "--git-path", "objects"], { cwd: top }, context);
    const [gitFolder, objects] = paths.split("\n");
    const folder = realpathSync(mkdtempSync(join(tmpdir(), "runchecks-review-")));
    try {
      mkdirSync(join(folder, "objects/info"), { recursive: true });
      writeFileSync(join(folder, "objects/info/alternates"), `${resolve(top, objects)}\n`);
      return await work(new ScratchRepository(top, gitFolder, folder, context));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** What git prints. Throws a `UserError` with its complaint. */
  bytes(words: readonly string[], input?: string | Uint8Array): Promise<Buffer> {
    const environment = {
      GIT_INDEX_FILE: join(this.folder, "index"),
      GIT_OBJECT_DIRECTORY: join(this.folder, "objects"),
      // Its complaints about a patch are read.
      LANGUAGE: "C",
    };
    return gitBytes(words, { cwd: this.top, environment, ...(input !== undefined && { input }) }, this.context);
  }

  async text(words: readonly string[], input?: string | Uint8Array): Promise<string> {
    return (await this.bytes(words, input)).toString().replace(/\n$/, "");
  }

  /** The fields that git prints under `-z`. */
  async fields(words: readonly string[]): Promise<string[]> {
    return (await this.text(words)).split("\0").slice(0, -1);
  }
}
