/** What a client and the server say to each other: frames of a kind byte, a 32-bit length and a payload. */
import type { Socket } from "node:net";
import type { Environment } from "../base/io.ts";

export type Program = "runchecks" | "runchecks-sparse";

export const enum Frame {
  /** From the client, with an `Invocation`. To interrupt the command, the client ends its side of the connection. */
  Run,
  /** From the client: asks for a description of the server, as `Stdout`. */
  Describe,
  /** From the client: asks the server to exit. */
  Stop,
  /** From the server, empty, to ask for standard input; from the client, with all of it. */
  Stdin,
  Stdout,
  Stderr,
  StatusLine,
  /** Tells a server that is busy from one that is stuck. */
  Heartbeat,
  /** With the exit status, in decimal. */
  Exit,
}

export interface Invocation {
  readonly program: Program;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly environment: Environment;
  readonly stdoutIsTerminal: boolean;
  readonly stderrIsTerminal: boolean;
}

export const HEARTBEAT_MS = 5000;
const HEADER_BYTES = 5;

export function sendFrame(socket: Socket, kind: Frame, data: string | Uint8Array = ""): void {
  if (!socket.writable) return;
  const payload = typeof data === "string" ? Buffer.from(data) : data;
  const frame = Buffer.allocUnsafe(HEADER_BYTES + payload.length);
  frame[0] = kind;
  frame.writeUInt32LE(payload.length, 1);
  frame.set(payload, HEADER_BYTES);
  socket.write(frame);
}

export function receiveFrames(socket: Socket, receive: (kind: Frame, payload: Buffer) => void): void {
  let pieces: Buffer[] = [];
  let held = 0;
  let needed = HEADER_BYTES;
  socket.on("data", (piece: Buffer) => {
    pieces.push(piece);
    held += piece.length;
    if (held < needed) return;
    let rest = pieces.length === 1 ? piece : Buffer.concat(pieces);
    for (;;) {
      needed = HEADER_BYTES + (rest.length < HEADER_BYTES ? 0 : rest.readUInt32LE(1));
      if (rest.length < needed) break;
      receive(rest[0], rest.subarray(HEADER_BYTES, needed));
      rest = rest.subarray(needed);
    }
    pieces = rest.length === 0 ? [] : [rest];
    held = rest.length;
  });
}
