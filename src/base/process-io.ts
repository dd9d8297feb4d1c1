import { writeSync } from "node:fs";
import { addAbortSignal } from "node:stream";
import { isatty } from "node:tty";
import { ExitStatus, errorCode, errorMessage, Interruption } from "./errors.ts";
import type { Environment, Io, Output } from "./io.ts";

const SIGNAL_STATUS = { SIGHUP: 129, SIGINT: ExitStatus.interrupted, SIGTERM: 143 } as const;
const CLOSED_PIPE_STATUS = 141;
const ERASE_LINE = "\r\x1b[K";

/** A descriptor that we share with another program may be non-blocking. */
function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      pause();
    }
  }
}

function output(descriptor: number, controller: AbortController): Output {
  let closed = false;
  return {
    isTerminal: isatty(descriptor),
    write(data) {
      if (closed) return;
      try {
        writeAll(descriptor, typeof data === "string" ? Buffer.from(data) : data);
      } catch (error) {
        closed = true;
        const isClosedPipe = errorCode(error) === "EPIPE";
        if (!isClosedPipe && descriptor === 1) {
          output(2, controller).write(`runchecks: error: cannot write to standard output: ${errorMessage(error)}\n`);
        }
        controller.abort(new Interruption(isClosedPipe ? CLOSED_PIPE_STATUS : ExitStatus.trouble));
      }
    },
  };
}

/** Takes the status line off the terminal before anything else is written there. */
function withStatusLine(stdout: Output, stderr: Output): Pick<Io, "stdout" | "stderr" | "showStatus"> {
  let shown = false;
  const showStatus = (line: string): void => {
    if (shown || line !== "") stderr.write(ERASE_LINE + line);
    shown = line !== "";
  };
  const above = ({ isTerminal, write }: Output): Output => ({
    isTerminal,
    write(data) {
      showStatus("");
      write(data);
    },
  });
  return { stdout: above(stdout), stderr: above(stderr), showStatus };
}

async function readStdin(signal: AbortSignal): Promise<Uint8Array> {
  const pieces: Buffer[] = [];
  for await (const piece of addAbortSignal(signal, process.stdin)) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** Undoes the renaming by which the executables' first lines keep Node from loading certificates. */
function callersEnvironment(): Environment {
  const { RUNCHECKS_HELD_CA_CERTS: held, ...environment } = process.env;
  return held ? { ...environment, NODE_EXTRA_CA_CERTS: held } : environment;
}

/** The `Io` of this very process. */
export function processIo(): Io {
  const controller = new AbortController();
  for (const [name, status] of Object.entries(SIGNAL_STATUS)) {
    process.once(name, () => controller.abort(new Interruption(status)));
  }
  const stdout = output(1, controller);
  const stderr = output(2, controller);
  const environment = callersEnvironment();
  let input: Promise<Uint8Array> | undefined;
  return {
    cwd: process.cwd(),
    environment,
    readStdin: () => (input ??= readStdin(controller.signal)),
    openStdin: () => process.stdin,
    signal: controller.signal,
    isShortLived: true,
    ...(stderr.isTerminal && environment.TERM !== "dumb" ? withStatusLine(stdout, stderr) : { stdout, stderr }),
  };
}
