import { execFileSync } from "node:child_process";
import type { Scratch } from "./scratch.ts";

const SETTINGS = [
  "user.name=test",
  "user.email=test@example.invalid",
  "protocol.file.allow=always",
  "init.defaultBranch=main",
];

export function git(tree: Scratch, ...words: string[]): string {
  const settings = SETTINGS.flatMap((setting) => ["-c", setting]);
  return execFileSync("git", [...settings, ...words], {
    cwd: tree.root,
    env: tree.environment,
    encoding: "utf8",
    stdio: "pipe",
  });
}

/** Commits all that is in a folder of the tree, which becomes a repository if it is none. */
export function commitAll(tree: Scratch, folder = "."): void {
  git(tree, "-C", folder, "init", "-q");
  git(tree, "-C", folder, "add", "-A");
  git(tree, "-C", folder, "commit", "-qm", "change", "--allow-empty");
}

/** Makes a submodule of a folder that the tree already has. */
export function addSubmodule(tree: Scratch, folder: string): void {
  commitAll(tree, folder);
  git(tree, "init", "-q");
  git(tree, "submodule", "-q", "add", `./${folder}`, folder);
}
