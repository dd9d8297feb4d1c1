/** Runs an outside program on a checker's behalf: never through a shell, within limits, leaving no process behind. */
import type { RunContext } from "../checker.ts";
import { describeError } from "./files.ts";
import { decodeText } from "./text.ts";
import { secondsPerFile, timerFor } from "./time-limit.ts";

const MEBIBYTE = 1024 * 1024;
const OUTPUT_LIMIT = 16 * MEBIBYTE;
const LINE_LIMIT = 200_000;

export interface ToolSettings {
  readonly cwd: string;
  /** Laid over the context's environment; undefined removes a variable. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
  readonly input?: string | Uint8Array;
  /** Default: `RUNCHECKS_TIMEOUT`, which `--timeout` sets, else five minutes. */
  readonly seconds?: number;
  /** In bytes, for each of the two streams. The limit on lines grows with it. */
  readonly outputLimit?: number;
  /** Keeps the bytes of standard output, one character for each, where it would be decoded as text. */
  readonly keepBytes?: boolean;
}

export interface ToolResult {
  readonly stdout: string;
  readonly stderr: string;
  /** Undefined where the program did not exit by itself. */
  readonly status: number | undefined;
  /** Set where it could not start, was killed or passed a limit. */
  readonly failure: string | undefined;
}

function endGroup(leader: number | undefined): void {
  try {
    if (leader !== undefined) process.kill(-leader, "SIGKILL");
  } catch {
    // The group has ended already.
  }
}

function countLines(bytes: Buffer): number {
  let count = 0;
  for (let end = bytes.indexOf("\n"); end >= 0; end = bytes.indexOf("\n", end + 1)) count++;
  return count;
}

export async function runTool(
  words: readonly string[],
  settings: ToolSettings,
  context: Pick<RunContext, "environment" | "signal" | "showCommand">,
): Promise<ToolResult> {
  const { execa } = await import("execa");
  if (context.signal.aborted) return { stdout: "", stderr: "", status: undefined, failure: "interrupted" };
  const seconds = settings.seconds ?? secondsPerFile(context.environment);
  const outputLimit = settings.outputLimit ?? OUTPUT_LIMIT;
  const lineLimit = LINE_LIMIT * (outputLimit / OUTPUT_LIMIT);
  context.showCommand(words);
  const child = execa(words[0], words.slice(1), {
    cwd: settings.cwd,
    env: { ...context.environment, ...settings.environment },
    extendEnv: false,
    ...(settings.input === undefined ? { stdin: "ignore" } : { input: settings.input }),
    // In a process group of its own, whatever the program starts can be ended with it.
    detached: true,
    buffer: false,
    reject: false,
  });

  let failure: string | undefined;
  const stop = (reason: string): void => {
    failure ??= reason;
    endGroup(child.pid);
    // A process that has left the group may still hold the pipes.
    child.stdout?.destroy();
    child.stderr?.destroy();
  };
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => {
    const pieces: Buffer[] = [];
    let size = 0;
    let lines = 0;
    stream?.on("data", (piece: Buffer) => {
      pieces.push(piece);
      size += piece.length;
      lines += countLines(piece);
      if (size <= outputLimit && lines <= lineLimit) return;
      pieces.length = 0;
      stop(
        `printed more than the limit of ${size > outputLimit ? `${outputLimit / MEBIBYTE} MiB` : `${lineLimit} lines`}`,
      );
    });
    return pieces;
  });
  const interrupt = (): void => stop("interrupted");
  const timer = setTimeout(() => stop(`timed out after ${seconds} s`), timerFor(seconds));
  context.signal.addEventListener("abort", interrupt);
  child.once("exit", () => endGroup(child.pid));
  const result = await child;
  clearTimeout(timer);
  context.signal.removeEventListener("abort", interrupt);

  if (result.signal !== undefined) failure ??= `killed by ${result.signal}`;
  if (child.pid === undefined) failure ??= `cannot start ${words[0]}: ${describeError(result.cause)}`;
  return {
    stdout: settings.keepBytes ? Buffer.concat(stdout).toString("latin1") : decodeText(Buffer.concat(stdout)),
    stderr: decodeText(Buffer.concat(stderr)),
    status: failure === undefined ? (result.exitCode ?? 0) : undefined,
    failure,
  };
}

/** The failure of a program that exited with a status which it does not use for findings. */
export function describeExit(result: ToolResult): string {
  const said = (result.stderr.trim() || result.stdout.trim()).split("\n").slice(0, 5).join("\n    ").slice(0, 1000);
  return `exited with status ${result.status}${said === "" ? "" : `: ${said}`}`;
}

/** For checkers that take one file at a time. */
export async function oneByOne<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}
