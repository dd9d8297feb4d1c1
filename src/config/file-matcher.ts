import { basename, relative, resolve } from "node:path";
import picomatch from "picomatch";
import { describeError, foldersUpFrom, isInside } from "../../checkers/support/files.ts";
import { ConfigError, type Origin } from "./rules.ts";

const GLOB = /[*?[{(\\]/;

/** A name covers that file, or all in that folder. It does so also where it looks like a glob, as `a[1].c` does. */
export function fileMatcher(folder: string, pattern: string, origin: Origin): (file: string) => boolean {
  if (pattern === "") throw new ConfigError(origin, "a file name is empty");
  const named = resolve(folder, pattern);
  if (!GLOB.test(pattern)) return (file) => isInside(named, file);
  try {
    const matches = picomatch(relative(folder, named), { dot: true, nonegate: true });
    return (file) => file === named || matches(relative(folder, file));
  } catch (error) {
    throw new ConfigError(origin, `bad glob: ${describeError(error)}`);
  }
}

/** For `include`, a glob without a slash, such as `*.h`, holds in all folders below. */
export function includeMatcher(folder: string, pattern: string, origin: Origin): (file: string) => boolean {
  const covers = fileMatcher(folder, pattern, origin);
  if (pattern.includes("/") || !GLOB.test(pattern)) return covers;
  return (file) => isInside(folder, file) && covers(resolve(folder, basename(file)));
}

/** For `exclude`, a glob that matches a folder also covers all in it, as a name does. */
export function excludeMatcher(folder: string, pattern: string, origin: Origin): (file: string) => boolean {
  const covers = includeMatcher(folder, pattern, origin);
  return (file) => [...foldersUpFrom(file)].some((path) => path !== folder && covers(path));
}
