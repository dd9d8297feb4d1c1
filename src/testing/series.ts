/** Repositories with a series of commits, for tests of `runchecks review`. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { ReportDocument } from "../report/document.ts";
import { commitAll, git } from "./git.ts";
import type { DriverRun, Files, Scratch } from "./scratch.ts";

export const SIGN_OFF = "Signed-off-by: test <test@example.invalid>";

/** Commits the tree as it is, under the tag `base`. */
export function based(tree: Scratch): Scratch {
  commitAll(tree);
  git(tree, "tag", "base");
  return tree;
}

/** Writes the files, deletes those that are null, and gives the new commit's name. */
export function commit(tree: Scratch, message: string, files: Record<string, Files[string] | null>): string {
  for (const [name, content] of Object.entries(files)) {
    if (content === null) rmSync(join(tree.root, name));
    else tree.write({ [name]: content });
  }
  git(tree, "add", "-A");
  git(tree, "commit", "-qm", message, "--allow-empty");
  return git(tree, "rev-parse", "HEAD").trim();
}

/** The series as a mailbox. The tree goes back to `base`. */
export function mailed(tree: Scratch, ...options: string[]): string {
  const mailbox = git(tree, "format-patch", "--stdout", ...options, "base");
  git(tree, "reset", "-q", "--hard", "base");
  return mailbox;
}

export interface Reviewed extends DriverRun {
  readonly report: ReportDocument;
  /** Each finding as `PATCH file:line TYPE`. */
  readonly found: string[];
}

export async function review(tree: Scratch, ...words: string[]): Promise<Reviewed> {
  const run = await tree.run("review", "--format=json", "--format=text", ...words);
  const report: ReportDocument = JSON.parse(run.stdout || '{"findings":[]}');
  return {
    ...run,
    report,
    found: report.findings.map(({ patch, file, line, type }) => `${patch} ${file}:${line} ${type}`),
  };
}
