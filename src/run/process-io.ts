import { fstatSync, writeSync } from "node:fs";
import type { Io, Output } from "./io.ts";

const signalStatus = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
const CLOSED_PIPE_STATUS = 141;
const WRITE_FAILED_STATUS = 2;

/** Why a command was stopped from outside, with the exit status that says so. */
export class Interruption extends Error {
  constructor(readonly status: number) {
    super("interrupted");
  }
}

/** A descriptor that we share with another program may be non-blocking. */
function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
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

function isTerminal(descriptor: number): boolean {
  // Loading `tty` costs milliseconds, which a pipe or a file need not pay.
  return (
    fstatSync(descriptor).isCharacterDevice() && (descriptor === 1 ? process.stdout : process.stderr).isTTY === true
  );
}

function output(descriptor: number, controller: AbortController): Output {
  let closed = false;
  return {
    isTerminal: isTerminal(descriptor),
    write(data) {
      if (closed) return;
      try {
        writeAll(descriptor, typeof data === "string" ? Buffer.from(data) : data);
      } catch (error) {
        closed = true;
        controller.abort(new Interruption(errorCode(error) === "EPIPE" ? CLOSED_PIPE_STATUS : WRITE_FAILED_STATUS));
      }
    },
  };
}

async function readStdin(): Promise<Uint8Array> {
  const pieces: Buffer[] = [];
  for await (const piece of process.stdin) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** The `Io` of this very process. */
export function processIo(): Io {
  const controller = new AbortController();
  for (const [name, status] of Object.entries(signalStatus)) {
    process.once(name, () => controller.abort(new Interruption(status)));
  }
  return {
    cwd: process.cwd(),
    environment: { ...process.env },
    readStdin,
    stdout: output(1, controller),
    stderr: output(2, controller),
    signal: controller.signal,
  };
}
