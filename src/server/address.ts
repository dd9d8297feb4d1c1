import { lstatSync, mkdirSync, readFileSync, readlinkSync } from "node:fs";
import { connect, type Socket } from "node:net";
import { buildId } from "../base/build-id.ts";
import type { Io } from "../base/io.ts";
import { stateFolder } from "../base/settings.ts";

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

/** Machines and containers may share a cache folder, and see other files under the same paths. */
function fileSystemView(): string {
  const { dev, ino } = lstatSync("/");
  try {
    return `${dev} ${ino} ${readlinkSync("/proc/self/ns/mnt")} ${readFileSync("/proc/sys/kernel/hostname", "utf8")}`;
  } catch {
    return `${dev} ${ino}`;
  }
}

/** FNV-1a: loading `crypto` would cost the client more than all else that it does. */
function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(text)) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16);
}

/**
 * The name stands for all that a server cannot take from a request: which program it is, and how it sees files.
 * quick-client.pl works out the same.
 */
export function serverAddress(io: Io): Address | undefined {
  const folder = serverFolder(io);
  if (folder === undefined) return undefined;
  const groups = [...new Set(process.getgroups?.())].sort();
  const traits = [import.meta.dirname, fileSystemView(), groups, process.umask()];
  return { folder, name: `${buildId}-${shortHash(traits.join(" "))}.sock` };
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
