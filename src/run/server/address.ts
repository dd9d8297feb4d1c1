import { lstatSync, mkdirSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { buildId } from "../build-id.ts";
import type { Io } from "../io.ts";
import { stateFolder } from "../state-folder.ts";

/** The least room that a system gives to the path of a socket. */
const LONGEST_PATH = 100;

export interface Address {
  readonly folder: string;
  readonly name: string;
}

export function serverFolder(io: Io): string | undefined {
  const state = stateFolder(io);
  return state && `${state}/server-${process.getuid?.()}`;
}

/** The name holds all that a server cannot take from a request: its build, and how it creates files. */
export function serverAddress(io: Io): Address | undefined {
  const folder = serverFolder(io);
  if (folder === undefined) return undefined;
  return { folder, name: `${buildId}-${process.getgid?.()}-${process.umask().toString(8)}.sock` };
}

/** A request carries the environment, so it goes only to a socket that nobody else could have made. */
export function isPrivate(folder: string): boolean {
  try {
    const stats = lstatSync(folder);
    return stats.isDirectory() && stats.uid === process.getuid?.() && (stats.mode & 0o077) === 0;
  } catch {
    return false;
  }
}

export function makePrivateFolder(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch {
    return false;
  }
  return isPrivate(folder);
}

function openSocket({ folder, name }: Address): Socket {
  const path = `${folder}/${name}`;
  if (Buffer.byteLength(path) <= LONGEST_PATH) return connect(path);
  const cwd = process.cwd();
  process.chdir(folder);
  try {
    return connect(name);
  } finally {
    process.chdir(cwd);
  }
}

/** Undefined if no server listens there. */
export function connectTo(address: Address): Promise<Socket | undefined> {
  return new Promise<Socket | undefined>((resolve) => {
    if (!isPrivate(address.folder)) return resolve(undefined);
    const socket = openSocket(address);
    socket.on("connect", () => resolve(socket));
    socket.on("error", () => resolve(undefined));
  }).catch(() => undefined);
}
