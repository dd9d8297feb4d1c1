/** The environment variables that set the limits of a run and the place of its state. */

import { isAbsolute, join, resolve } from "node:path";
import { secondsPerFile, timerFor } from "../../checkers/support/time-limit.ts";
import { UserError } from "./errors.ts";
import type { Environment, Io } from "./io.ts";

export const MEGABYTE = 2 ** 20;
const UNITS: Readonly<Record<string, number>> = { K: 2 ** 10, M: MEGABYTE, G: 2 ** 30 };

function size(environment: Environment, name: string, fallback: number): number {
  const setting = environment[name];
  if (!setting) return fallback;
  const match = /^(\d+(?:\.\d+)?) ?([KMG])(?:i?B)?$/i.exec(setting.trim());
  if (match === null) throw new UserError(`${name} must be a size such as 500M or 2G, not '${setting}'`);
  return Number(match[1]) * UNITS[match[2].toUpperCase()];
}

function milliseconds(environment: Environment, name: string, fallbackSeconds: number): number {
  const setting = environment[name];
  const seconds = setting ? Number(setting) : fallbackSeconds;
  if (!(seconds > 0)) throw new UserError(`${name} must be a number of seconds, not '${setting}'`);
  return timerFor(seconds);
}

/** In bytes. */
export function cacheSize(environment: Environment): number {
  return size(environment, "RUNCHECKS_CACHE_SIZE", 512 * MEGABYTE);
}

/** In bytes: the heap of one engine thread. */
export function memoryLimit(environment: Environment): number {
  return Math.max(size(environment, "RUNCHECKS_MEMORY", 2048 * MEGABYTE), 32 * MEGABYTE);
}

/** In milliseconds: how long the engine may take over so many files. */
export function engineTimeLimit(environment: Environment, files: number): number {
  return timerFor((files * milliseconds(environment, "RUNCHECKS_TIMEOUT", secondsPerFile({}))) / 1000);
}

/** In milliseconds: how long the server waits for another request. */
export function serverIdleTime(environment: Environment): number {
  return milliseconds(environment, "RUNCHECKS_SERVER_IDLE", 600);
}

/** In milliseconds: how long a queue waits for a sign of life from a worker. */
export function queuePatience(environment: Environment): number {
  return milliseconds(environment, "RUNCHECKS_QUEUE_WAIT", 10);
}

/** The folder of all that is kept between runs; undefined for a user who has no home. */
export function stateFolder({ cwd, environment }: Pick<Io, "cwd" | "environment">): string | undefined {
  const { RUNCHECKS_CACHE_DIR: chosen, XDG_CACHE_HOME: caches, HOME: home } = environment;
  if (chosen) return resolve(cwd, chosen);
  if (caches && isAbsolute(caches)) return join(caches, "runchecks");
  if (!home) return undefined;
  return resolve(cwd, home, process.platform === "darwin" ? "Library/Caches" : ".cache", "runchecks");
}
