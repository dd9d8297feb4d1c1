import { spawn } from "node:child_process";
import { closeSync, fstatSync, openSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { bundlePath } from "../base/bundles.ts";
import type { Environment, Io } from "../base/io.ts";
import { type Address, connectTo, makePrivateFolder } from "./address.ts";

const LONGEST_START_MS = 5000;
const POLL_MS = 8;
/** All else comes with each request, and must not pass from one client to the next. */
const INHERITED = ["PATH", "HOME", "LD_LIBRARY_PATH", "RUNCHECKS_SERVER_IDLE"];

/** Node keeps from its children only the descriptors that it finds without a gap, so cover all that are open. */
function coveredDescriptors(nothing: number): (number | "ignore")[] {
  const stdio: (number | "ignore")[] = [nothing, nothing, nothing];
  for (const descriptor of readdirSync("/dev/fd").map(Number)) {
    try {
      fstatSync(descriptor);
      stdio[descriptor] = nothing;
    } catch {
      // It was the listing's own.
    }
  }
  return Array.from(stdio, (entry) => entry ?? "ignore");
}

function spawnServer({ folder, name }: Address, environment: Environment, onEnd: () => void): void {
  const nothing = openSync("/dev/null", "r+");
  try {
    spawn(process.execPath, [bundlePath("server"), name], {
      cwd: folder,
      env: Object.fromEntries(INHERITED.map((variable) => [variable, environment[variable]])),
      stdio: coveredDescriptors(nothing),
      detached: true,
    })
      .on("error", onEnd)
      .on("exit", onEnd)
      .unref();
  } finally {
    closeSync(nothing);
  }
}

function isHeld(lock: string): boolean {
  const stats = statSync(lock, { throwIfNoEntry: false });
  return stats !== undefined && Math.abs(Date.now() - stats.mtimeMs) < LONGEST_START_MS;
}

function take(lock: string): boolean {
  if (isHeld(lock)) return false;
  try {
    if (statSync(lock, { throwIfNoEntry: false }) !== undefined && !isHeld(lock)) rmSync(lock, { force: true });
    writeFileSync(lock, "", { flag: "wx" });
    return true;
  } catch {
    return false;
  }
}

/**
 * Connects to a new server; undefined if none comes up. Of the clients that `make -j` starts at once, one takes
 * a lock and starts it while the others wait. Should two start all the same, one finds the socket taken and exits.
 */
export async function startServer(address: Address, io: Io): Promise<Socket | undefined> {
  if (!makePrivateFolder(address.folder)) return undefined;
  const lock = `${address.folder}/${address.name}.starting`;
  const isStarter = take(lock);
  let failed = false;
  try {
    if (isStarter) spawnServer(address, io.environment, () => (failed = true));
    for (;;) {
      const isLastTry = failed || io.signal.aborted || !isHeld(lock);
      const socket = await connectTo(address);
      if (socket !== undefined || isLastTry) return socket;
      await sleep(POLL_MS);
    }
  } catch {
    return undefined;
  } finally {
    if (isStarter) rmSync(lock, { force: true });
  }
}
