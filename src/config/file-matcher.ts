import { relative, resolve } from "node:path";
import picomatch from "picomatch";
import { describeError, isInside } from "../../checkers/support/files.ts";
import { ConfigError, type Origin } from "./rules.ts";

/** A name covers that file, or all in that folder. It does so also where it looks like a glob, as `a[1].c` does. */
export function fileMatcher(folder: string, pattern: string, origin: Origin): (file: string) => boolean {
  if (pattern === "") throw new ConfigError(origin, "a file name is empty");
  const named = resolve(folder, pattern);
  if (!/[*?[{(\\]/.test(pattern)) return (file) => isInside(named, file);
  try {
    const matches = picomatch(relative(folder, named), { dot: true, nonegate: true });
    return (file) => file === named || matches(relative(folder, file));
  } catch (error) {
    throw new ConfigError(origin, `bad glob: ${describeError(error)}`);
  }
}
