import { readdirSync } from "node:fs";
import type { Socket } from "node:net";
import { UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { connectTo, isPrivate, serverFolder } from "../server/address.ts";
import { Frame, HEARTBEAT_MS, receiveFrames, sendFrame } from "../server/protocol.ts";
import type { Request } from "../workspace/request.ts";

/** Those of other builds too, which would otherwise stay until they are idle. */
async function runningServers(io: Io): Promise<Socket[]> {
  const folder = serverFolder(io);
  if (folder === undefined || !isPrivate(folder)) return [];
  const names = readdirSync(folder).filter((name) => name.endsWith(".sock"));
  const sockets = await Promise.all(names.map((name) => connectTo({ folder, name })));
  return sockets.filter((socket) => socket !== undefined);
}

function ask(socket: Socket, question: Frame, io: Io): Promise<void> {
  return new Promise((resolve, reject) => {
    receiveFrames(socket, (_kind, answer) => io.stdout.write(answer));
    socket.on("close", () => resolve());
    socket.setTimeout(2 * HEARTBEAT_MS, () => reject(new UserError("the server does not answer")));
    sendFrame(socket, question);
  });
}

/** `runchecks server status|stop`. */
export async function serverCommand({ operands }: Request, io: Io): Promise<number> {
  const [action] = operands;
  if (operands.length !== 1 || (action !== "status" && action !== "stop")) {
    throw new UserError("usage: runchecks server status|stop");
  }
  const servers = await runningServers(io);
  for (const socket of servers) await ask(socket, action === "stop" ? Frame.Stop : Frame.Describe, io);
  if (servers.length === 0) io.stdout.write("not running\n");
  else if (action === "stop") io.stdout.write("stopped\n");
  return 0;
}
