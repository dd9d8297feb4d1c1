/** Throw-away trees, and the driver run in them. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { captureIo, type Environment } from "../base/io.ts";
import { runDriver } from "../cli/main.ts";

export type Files = Readonly<Record<string, string | Uint8Array>>;

export interface DriverRun {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Scratch {
  readonly root: string;
  /** With a cache folder of this tree's own, and nothing of a make that may have started the tests. */
  readonly environment: Environment;
  /** A file that starts with `#!` is made executable. */
  readonly write: (files: Files) => void;
  /** Runs the driver in this process, with `root` as its current folder. */
  readonly run: (...args: string[]) => Promise<DriverRun>;
  readonly runWith: (settings: { cwd?: string; environment?: Environment }, ...args: string[]) => Promise<DriverRun>;
}

/** Makes a tree that is removed when the calling test ends. */
export function scratchTree(files: Files = {}): Scratch {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "runchecks-test-")));
  onTestFinished(() => rmSync(top, { recursive: true, force: true }));
  const root = join(top, "tree");
  const { PATH, HOME } = process.env;
  const environment = { PATH, HOME, RUNCHECKS_CACHE_DIR: join(top, "cache"), RUNCHECKS_SERVER: "0" };

  const write: Scratch["write"] = (added) => {
    for (const [name, content] of Object.entries(added)) {
      const isScript = typeof content === "string" && content.startsWith("#!");
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), content, { mode: isScript ? 0o755 : 0o644 });
    }
  };
  const runWith: Scratch["runWith"] = async (settings, ...args) => {
    const cwd = resolve(root, settings.cwd ?? ".");
    const io = captureIo({ cwd, environment: { ...environment, ...settings.environment } });
    return { status: await runDriver(args, io), ...io.captured };
  };

  mkdirSync(root);
  write(files);
  return { root, environment, write, runWith, run: (...args) => runWith({}, ...args) };
}

/** The cache keeps no result for a file that changed within the last clock tick. */
export function untilCacheable(): Promise<void> {
  return new Promise((done) => setTimeout(done, 30));
}
