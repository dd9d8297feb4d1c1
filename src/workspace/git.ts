import type { RunContext } from "../../checkers/checker.ts";
import { runTool, type ToolSettings } from "../../checkers/support/tool.ts";
import { UserError } from "../base/errors.ts";

const MOST_OUTPUT = 512 * 1024 * 1024;
/** A hook of git is given these for its own repository and folder, which are not always where we run. */
const OF_A_HOOK = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };

/** What git prints. Throws a `UserError` with git's complaint. */
export async function git(words: readonly string[], settings: ToolSettings, context: RunContext): Promise<string> {
  const environment = { ...OF_A_HOOK, ...settings.environment };
  const result = await runTool(
    ["git", "--no-optional-locks", ...words],
    { ...settings, environment, outputLimit: MOST_OUTPUT, keepBytes: true },
    context,
  );
  if (result.status !== 0) throw new UserError(`git ${words[0]}: ${result.failure ?? result.stderr.trim()}`);
  return Buffer.from(result.stdout, "latin1").toString();
}

/** The fields that git prints under `-z`. */
export async function gitFields(
  words: readonly string[],
  settings: ToolSettings,
  context: RunContext,
): Promise<string[]> {
  return (await git(words, settings, context)).split("\0").slice(0, -1);
}

/** The one line that git prints; undefined if it fails or prints nothing. */
export async function askGit(words: readonly string[], cwd: string, context: RunContext): Promise<string | undefined> {
  return (await git(words, { cwd }, context).catch(() => "")).replace(/\n$/, "") || undefined;
}
