/** The executables in dist/, run as real processes. `npm test` builds them first. */
import { join } from "node:path";
import { execa, type Options } from "execa";
import { onTestFinished } from "vitest";
import { packageRoot } from "../../checkers/support/package.ts";
import type { Environment } from "../base/io.ts";
import type { Scratch } from "./scratch.ts";

export const RUNCHECKS = join(packageRoot, "dist/runchecks.cjs");
export const RUNCHECKS_SPARSE = join(packageRoot, "dist/runchecks-sparse.cjs");

type Settings = Pick<Options, "input" | "cwd" | "buffer"> & { readonly environment?: Environment };

/** Starts a program in a scratch tree. It is killed if it outlives the test. */
export function start(tree: Scratch, words: readonly string[], { environment, ...settings }: Settings = {}) {
  const child = execa(words[0], words.slice(1), {
    cwd: tree.root,
    env: { ...tree.environment, ...environment },
    extendEnv: false,
    reject: false,
    stripFinalNewline: false,
    ...settings,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

/** The same tree with the resident server on, until the test ends. */
export function withServer(tree: Scratch, environment: Environment = {}): Scratch {
  const served = { ...tree, environment: { ...tree.environment, RUNCHECKS_SERVER: undefined, ...environment } };
  onTestFinished(async () => void (await tree.runWith({ environment }, "server", "stop")));
  return served;
}

export async function serverPids(tree: Scratch): Promise<number[]> {
  const { stdout } = await tree.runWith({ environment: tree.environment }, "server", "status");
  return Array.from(stdout.matchAll(/pid (\d+)/g), (match) => Number(match[1]));
}

/** False also for a process that has died and not been reaped. */
export async function isRunning(pid: number): Promise<boolean> {
  const { stdout } = await execa("ps", ["-o", "state=", "-p", String(pid)], { reject: false });
  return /^\s*[^\sZ]/.test(stdout);
}
