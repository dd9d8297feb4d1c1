import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { Inputs, Job } from "../checker.ts";

export interface IncludePaths {
  readonly folders: readonly string[];
  readonly forced: readonly string[];
}

/** The compiler's `-I` and `-include`. In a kernel, like coccicheck, only the shared ones of `LINUXINCLUDE`. */
export function includePathsOf({ unit, tree }: Pick<Job, "unit" | "tree">): IncludePaths {
  if (unit.flags === undefined) return { folders: [join(tree.kernel ?? tree.root, "include")], forced: [] };
  const folders: string[] = [];
  const forced: string[] = [];
  for (let index = 0; index < unit.flags.length; index++) {
    const flag = unit.flags[index];
    if (flag === "-include") forced.push(resolve(unit.directory, unit.flags[++index] ?? ""));
    else if (flag.startsWith("-I")) folders.push(resolve(unit.directory, flag.slice(2) || (unit.flags[++index] ?? "")));
  }
  const kernel = tree.kernel;
  if (kernel === undefined) return { folders, forced };
  const isShared = (folder: string): boolean =>
    [kernel, unit.directory].some((top) => /^(arch\/[^/]+\/)?include(\/|$)/.test(relative(top, folder)));
  return { folders: folders.filter(isShared), forced };
}

export function includeArguments({ folders, forced }: IncludePaths): string[] {
  return [...folders.flatMap((folder) => ["-I", folder]), ...forced.flatMap((file) => ["--include", file])];
}

/** The headers that spatch may read for a file: those that it names directly, whatever `#if` says. */
export function headerInputs(file: string, source: string, paths: IncludePaths): Inputs {
  const read = new Set(paths.forced.filter((path) => existsSync(path)));
  const missing = new Set(paths.forced.filter((path) => !read.has(path)));
  for (const [, quote, name] of source.matchAll(/^[ \t]*#[ \t]*include[ \t]*(["<])([^">\n]+)/gm)) {
    for (const folder of quote === '"' ? [dirname(file), ...paths.folders] : paths.folders) {
      const path = resolve(folder, name);
      if (existsSync(path)) {
        read.add(path);
        break;
      }
      missing.add(path);
    }
  }
  return { read: [...read], missing: [...missing] };
}
