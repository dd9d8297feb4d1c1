import { isAbsolute, join, resolve } from "node:path";
import type { Io } from "./io.ts";

/** The folder of all that is kept between runs; undefined for a user who has no home. */
export function stateFolder({ cwd, environment }: Pick<Io, "cwd" | "environment">): string | undefined {
  const { RUNCHECKS_CACHE_DIR: chosen, XDG_CACHE_HOME: caches, HOME: home } = environment;
  if (chosen) return resolve(cwd, chosen);
  if (caches && isAbsolute(caches)) return join(caches, "runchecks");
  if (!home) return undefined;
  return resolve(cwd, home, process.platform === "darwin" ? "Library/Caches" : ".cache", "runchecks");
}
