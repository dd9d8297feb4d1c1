import { spawn } from "node:child_process";
import { once } from "node:events";
import { ExitStatus } from "../base/errors.ts";
import type { Io } from "../base/io.ts";

/** Runs this executable again as a child, so that its death from want of memory gives a reason and exit status 2. */
export async function supervise(program: string, io: Io): Promise<number> {
  // Each of glibc's arenas takes 64 MB of address space, and there is one for each of Node's threads. A server would
  // keep this limit for callers that have none.
  const env = { ...io.environment, RUNCHECKS_SUPERVISED: "1", RUNCHECKS_SERVER: "0", MALLOC_ARENA_MAX: "1" };
  const child = spawn(process.execPath, process.argv.slice(1), { env, stdio: "inherit" });
  io.signal.addEventListener("abort", () => child.kill());
  const [status, signal] = await once(child, "exit");
  if (io.signal.aborted) return io.signal.reason.status;
  if (status !== null) return status;
  io.stderr.write(`${program}: error: ended by ${signal}; 'ulimit -v' leaves it too little memory\n`);
  return ExitStatus.trouble;
}
