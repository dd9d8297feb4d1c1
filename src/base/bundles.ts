/** The built program's parts, which lie side by side in dist/. */
import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { buildId } from "./build-id.ts";

export type BundleName = "programs" | "engine" | "server" | "thread";

export function bundlePath(name: BundleName): string {
  return `${import.meta.dirname}/${name}.cjs`;
}

/** V8 checks its version and flags before it takes compiled code, but of the source only the length. */
export function codeCachePath(bundle: string, build: string): string {
  return `${bundle}.${build}.cache`;
}

export function compileBundle(path: string, cachedData?: Buffer): Script {
  const source = `(function (module, require, __filename, __dirname) {${readFileSync(path, "utf8")}\n})`;
  return new Script(source, { filename: path, cachedData });
}

/** As `require`, but with the code that the build compiled, where this Node can use it. */
export function loadBundle<Exports>(name: BundleName): Exports {
  const path = bundlePath(name);
  let compiled: Buffer | undefined;
  try {
    compiled = readFileSync(codeCachePath(path, buildId));
  } catch {
    // Only the start is slower without it.
  }
  const module = { exports: {} };
  compileBundle(path, compiled).runInThisContext()(module, require, path, import.meta.dirname);
  return module.exports as Exports;
}
