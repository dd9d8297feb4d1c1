import type { RunContext } from "../../checkers/checker.ts";
import { runTool, type ToolSettings } from "../../checkers/support/tool.ts";
import { UserError } from "../base/errors.ts";

const MOST_OUTPUT = 512 * 1024 * 1024;
/** A hook of git is given these for its own repository and folder, which are not always where we run. */
const OF_A_HOOK = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };

/** No hook runs for an index of ours, none is split into the user's folder, and output has its plain form. */
const SETTINGS = [
  "core.hooksPath=/dev/null",
  "core.splitIndex=false",
  "core.quotePath=false",
  "diff.suppressBlankEmpty=false",
  "mailinfo.quotedCr=nowarn",
].flatMap((setting) => ["-c", setting]);

interface GitSettings extends ToolSettings {
  /** An exit status besides 0 that is no failure. */
  readonly fineStatus?: number;
}

/** What git prints. Throws a `UserError` with git's complaint. */
export async function gitBytes(words: readonly string[], settings: GitSettings, context: RunContext): Promise<Buffer> {
  const environment = { ...OF_A_HOOK, ...settings.environment };
  const result = await runTool(
    ["git", "--no-optional-locks", ...SETTINGS, ...words],
    { ...settings, environment, outputLimit: MOST_OUTPUT, keepBytes: true },
    { ...context, showCommand: () => context.showCommand(["git", ...words]) },
  );
  if (result.status === 0 || result.status === (settings.fineStatus ?? 0)) return Buffer.from(result.stdout, "latin1");
  throw new UserError(`git ${words[0]}: ${result.failure ?? result.stderr.trim()}`);
}

export async function git(words: readonly string[], settings: GitSettings, context: RunContext): Promise<string> {
  return (await gitBytes(words, settings, context)).toString();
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
