import { setMaxListeners } from "node:events";
import type { Socket } from "node:net";
import { ExitStatus, Interruption } from "../base/errors.ts";
import type { Io, Output } from "../base/io.ts";
import { Frame, HEARTBEAT_MS, type Invocation, type Program, sendFrame } from "./protocol.ts";
import { suitsServer } from "./suitability.ts";

export type ProgramRunner = (program: Program, args: readonly string[], io: Io) => Promise<number>;

/** One command that the server runs for a client. */
export class Conversation {
  private readonly controller = new AbortController();
  private deliverStdin: ((input: Uint8Array) => void) | undefined;

  constructor(private readonly socket: Socket) {
    setMaxListeners(0, this.controller.signal);
    socket.on("end", () => this.interrupt());
    socket.on("close", () => this.interrupt());
  }

  async run(request: Invocation, runProgram: ProgramRunner): Promise<number> {
    // The quick client does not know the rules.
    if (!suitsServer(request.program, request.args, request.environment)) throw new Error("not for the server");
    const heartbeat = setInterval(() => sendFrame(this.socket, Frame.Heartbeat), HEARTBEAT_MS);
    try {
      return await runProgram(request.program, request.args, this.ioFor(request));
    } finally {
      clearInterval(heartbeat);
    }
  }

  receiveStdin(input: Uint8Array): void {
    this.deliverStdin?.(input);
  }

  private interrupt(): void {
    this.controller.abort(new Interruption(ExitStatus.interrupted));
    this.receiveStdin(new Uint8Array());
  }

  private ioFor(request: Invocation): Io {
    const output = (kind: Frame, isTerminal: boolean): Output => ({
      isTerminal,
      write: (data) => sendFrame(this.socket, kind, data),
    });
    let input: Promise<Uint8Array> | undefined;
    return {
      cwd: request.cwd,
      environment: request.environment,
      readStdin: () =>
        (input ??= new Promise((resolve) => {
          this.deliverStdin = resolve;
          sendFrame(this.socket, Frame.Stdin);
        })),
      stdout: output(Frame.Stdout, request.stdoutIsTerminal),
      stderr: output(Frame.Stderr, request.stderrIsTerminal),
      signal: this.controller.signal,
      showStatus: (line) => sendFrame(this.socket, Frame.StatusLine, line),
    };
  }
}
