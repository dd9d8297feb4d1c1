import { chmodSync, renameSync, rmSync, statSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { resolve } from "node:path";
import { MEGABYTE, serverIdleTime } from "../base/settings.ts";
import { connectTo } from "./address.ts";
import { Conversation, type ProgramRunner } from "./conversation.ts";
import { Frame, receiveFrames, sendFrame } from "./protocol.ts";

const WATCH_MS = 500;
/** A server that has worked for less than this has little worth keeping, and leaves early. */
const LITTLE_WORK_MS = 1000;
const SHORT_IDLE_MS = 30_000;
/** Time for interrupted commands to end their checkers. */
const LONGEST_SHUTDOWN_MS = 3000;

/** Runs commands for clients, many at once, until it is idle, is stopped, or loses its socket. */
class Server {
  private readonly connections = new Set<Socket>();
  private readonly idleTime = serverIdleTime(process.env);
  private inode: number | undefined;
  private running = 0;
  private served = 0;
  private workedMs = 0;
  private lastUsed = performance.now();
  private stopping = false;

  constructor(
    private readonly path: string,
    private readonly runProgram: ProgramRunner,
  ) {}

  /** The socket appears under its name only when it is private and answers, and replaces one left by the dead. */
  async listen(): Promise<void> {
    const draft = `${process.pid}.new`;
    const listener = createServer({ allowHalfOpen: true }, (socket) => this.accept(socket));
    await new Promise<void>((listening) => listener.listen({ path: draft, backlog: 4096 }, listening));
    chmodSync(draft, 0o600);
    this.inode = statSync(draft).ino;
    renameSync(draft, this.path);
    process.chdir("/");
    setInterval(() => this.watch(), WATCH_MS);
  }

  /** Clients that are cut off do their work themselves. */
  stop(): void {
    this.stopping = true;
    if (this.ownsSocket()) rmSync(this.path, { force: true });
    for (const socket of this.connections) socket.destroy();
    if (this.running === 0) process.exit(0);
    setTimeout(() => process.exit(0), LONGEST_SHUTDOWN_MS);
  }

  private ownsSocket(): boolean {
    try {
      return statSync(this.path).ino === this.inode;
    } catch {
      return false;
    }
  }

  private watch(): void {
    if (this.running > 0) return;
    const patience = this.workedMs < LITTLE_WORK_MS ? Math.min(SHORT_IDLE_MS, this.idleTime) : this.idleTime;
    if (performance.now() - this.lastUsed > patience || !this.ownsSocket()) this.stop();
  }

  private accept(socket: Socket): void {
    const conversation = new Conversation(socket);
    this.connections.add(socket);
    socket.on("close", () => this.connections.delete(socket));
    socket.on("error", () => socket.destroy());
    let hasCommand = false;
    socket.on("end", () => hasCommand || socket.destroy());
    receiveFrames(socket, (kind, payload) => {
      if (kind === Frame.Run) {
        hasCommand = true;
        void this.run(socket, conversation, payload);
      } else if (kind === Frame.Stdin) {
        conversation.receiveStdin(payload);
      } else if (kind === Frame.Describe) {
        sendFrame(socket, Frame.Stdout, this.describe());
        socket.end();
      } else if (kind === Frame.Stop) {
        // The connection stays open, so that the client sees it close when the process has gone.
        this.connections.delete(socket);
        this.stop();
      }
    });
  }

  private async run(socket: Socket, conversation: Conversation, request: Buffer): Promise<void> {
    const began = performance.now();
    this.running++;
    try {
      sendFrame(socket, Frame.Exit, String(await conversation.run(JSON.parse(request.toString()), this.runProgram)));
    } catch {
      // Without an exit status the client does the work itself, and shows what goes wrong.
    }
    socket.end();
    this.running--;
    this.served++;
    this.lastUsed = performance.now();
    this.workedMs += this.lastUsed - began;
    if (this.stopping && this.running === 0) process.exit(0);
  }

  private describe(): string {
    const memory = Math.round(process.memoryUsage.rss() / MEGABYTE);
    const requests = `${this.served} served, ${this.running} in progress`;
    return `running: pid ${process.pid}, up ${Math.round(process.uptime())} s, ${requests}, ${memory} MB, ${this.path}\n`;
  }
}

/** Serves on the socket of this name in the current folder, unless another server does. */
export async function serve(name: string, runProgram: ProgramRunner): Promise<void> {
  if (await connectTo({ folder: process.cwd(), name })) process.exit(0);
  process.title = "runchecks-server";
  const server = new Server(resolve(name), runProgram);
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => server.stop());
  await server.listen();
}
