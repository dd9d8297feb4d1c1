import type { RunContext } from "../../checkers/checker.ts";

/**
 * All that a command may know of the process that asked for it. The resident server runs many commands at once
 * for other processes, so a command never uses `process.cwd()`, `process.env`, the standard streams or `process.exit`.
 */
export interface Io {
  /** Absolute. */
  readonly cwd: string;
  readonly environment: Environment;
  /** Reads standard input to its end. */
  readonly readStdin: () => Promise<Uint8Array>;
  /** For a command that converses. Absent in the resident server. */
  readonly openStdin?: () => NodeJS.ReadableStream;
  readonly stdout: Output;
  readonly stderr: Output;
  /** Aborted on Ctrl-C, on a closed pipe, and when the client goes away. */
  readonly signal: AbortSignal;
  /** True where the process ends with the command, so that nothing is worth keeping in memory for another. */
  readonly isShortLived?: boolean;
  /** Keeps a line of progress below the output on a terminal; an empty one removes it. */
  readonly showStatus?: (line: string) => void;
  /** Takes the counters of `--stats`. */
  readonly count?: RunContext["count"] | undefined;
}

/** What a checker may know of the caller. By default it works alone and keeps nothing. */
export function contextOf(io: Pick<Io, "environment" | "signal">, settings: Partial<RunContext> = {}): RunContext {
  return {
    reuse: false,
    parallelism: 1,
    showCommand() {},
    ...settings,
    environment: io.environment,
    signal: io.signal,
  };
}

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Output {
  /** Strings are written as UTF-8. Never throws: a closed pipe aborts `Io.signal` instead. */
  readonly write: (data: string | Uint8Array) => void;
  readonly isTerminal: boolean;
}

/** An executable's whole work; resolves to its exit status. */
export type Command = (args: readonly string[], io: Io) => Promise<number>;

export interface CapturedIo extends Io {
  /** What has been written so far. */
  readonly captured: { stdout: string; stderr: string };
}

/** An `Io` that collects the output, for library users and tests. */
export function captureIo(settings: {
  readonly cwd: string;
  readonly environment?: Environment;
  readonly stdin?: string;
  readonly signal?: AbortSignal;
  readonly count?: Io["count"];
}): CapturedIo {
  const captured = { stdout: "", stderr: "" };
  const output = (name: "stdout" | "stderr"): Output => ({
    isTerminal: false,
    write: (data) => {
      captured[name] += typeof data === "string" ? data : Buffer.from(data).toString();
    },
  });
  return {
    cwd: settings.cwd,
    environment: settings.environment ?? process.env,
    readStdin: async () => Buffer.from(settings.stdin ?? ""),
    stdout: output("stdout"),
    stderr: output("stderr"),
    signal: settings.signal ?? new AbortController().signal,
    count: settings.count,
    captured,
  };
}
