import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { foldersUpFrom } from "./files.ts";

const here = dirname(fileURLToPath(import.meta.url));

/** Holds package.json and the default runchecks.cfg, whether we run from the sources or from a bundle. */
export const packageRoot: string =
  [...foldersUpFrom(here)].find((folder) => existsSync(join(folder, "package.json"))) ?? dirname(here);

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")).version;
}
