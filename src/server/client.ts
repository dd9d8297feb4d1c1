import type { Socket } from "node:net";
import { ExitStatus } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { connectTo, serverAddress } from "./address.ts";
import { Frame, HEARTBEAT_MS, type Invocation, type Program, receiveFrames, sendFrame } from "./protocol.ts";
import { Transcript } from "./transcript.ts";

const SILENCE_MS = 6 * HEARTBEAT_MS;
/** How long an interrupted client waits to hear that its checkers have ended. */
const FAREWELL_MS = 3000;

async function reachServer(io: Io): Promise<Socket | undefined> {
  const address = serverAddress(io);
  if (address === undefined) return undefined;
  return (await connectTo(address)) ?? (await import("./start.ts")).startServer(address, io);
}

/** The exit status; undefined if the server went away first. */
function converse(socket: Socket, io: Io, stdout: Transcript, stderr: Transcript): Promise<number | undefined> {
  return new Promise((resolve) => {
    socket.on("close", () => resolve(undefined));
    socket.setTimeout(SILENCE_MS, () => socket.destroy());
    io.signal.addEventListener("abort", () => {
      socket.end();
      setTimeout(() => socket.destroy(), FAREWELL_MS);
    });
    receiveFrames(socket, (kind, payload) => {
      if (kind === Frame.Stdout) stdout.write(payload);
      else if (kind === Frame.Stderr) stderr.write(payload);
      else if (kind === Frame.StatusLine) io.showStatus?.(payload.toString());
      else if (kind === Frame.Exit) resolve(Number(payload.toString()));
      else if (kind === Frame.Stdin) {
        io.readStdin().then(
          (input) => sendFrame(socket, Frame.Stdin, input),
          () => socket.destroy(),
        );
      }
    });
  });
}

/** Has the server run a program. If there can be no server, or it dies, `runHere` does the work. */
export async function runThroughServer(
  program: Program,
  args: readonly string[],
  io: Io,
  runHere: (io: Io) => Promise<number>,
): Promise<number> {
  const socket = await reachServer(io);
  if (io.signal.aborted) return ExitStatus.trouble;
  if (socket === undefined) return runHere(io);
  const request: Invocation = {
    program,
    args,
    cwd: io.cwd,
    environment: io.environment,
    stdoutIsTerminal: io.stdout.isTerminal,
    stderrIsTerminal: io.stderr.isTerminal,
  };
  sendFrame(socket, Frame.Run, JSON.stringify(request));
  const stdout = new Transcript(io.stdout);
  const stderr = new Transcript(io.stderr);
  const status = await converse(socket, io, stdout, stderr);
  if (status !== undefined || io.signal.aborted) return status ?? ExitStatus.trouble;
  return runHere({ ...io, stdout: stdout.resume(), stderr: stderr.resume() });
}
