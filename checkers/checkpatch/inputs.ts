/** What one file's findings depend on, besides the installation. */
import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Finding, Inputs } from "../checker.ts";
import { isFolder, isInside } from "../support/files.ts";
import type { Subject } from "../support/groups.ts";
import type { Told } from "./output.ts";

const BINDINGS = "Documentation/devicetree/bindings";

/** The folders count too, since a file that is added to one may change the result of a search. */
function everythingIn(folder: string): string[] {
  const contents = readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? everythingIn(`${folder}/${entry.name}`) : [`${folder}/${entry.name}`],
  );
  return [folder, ...contents];
}

/** `listings` keeps the contents of folders from one call to the next. */
export function inputsOf(
  { job, source: { text } }: Subject,
  findings: readonly Finding[],
  told: Pick<Told, "files" | "folders">,
  root: string,
  listings: Map<string, readonly string[]>,
): Inputs {
  const files = told.files.map((path) => resolve(root, path));
  const folders = new Set(told.folders.map((path) => resolve(root, path)));
  // A name that was accepted rests on the headers that have it; one that was not, on all the others too.
  if (findings.some(({ type }) => type === "CAMELCASE")) folders.add(join(root, "include"));
  if (/\bcompatible\s*=\s*"/.test(text)) {
    const bindings = join(root, BINDINGS);
    if (!files.some((path) => isInside(bindings, path))) folders.add(bindings);
    files.push(join(bindings, "vendor-prefixes.yaml"));
  }
  for (const [, name] of text.matchAll(/#\s*include\s*<asm\/(.*\.h)>/g)) files.push(join(root, "include/linux", name));
  const listOnce = (folder: string): readonly string[] => {
    const listing = listings.get(folder) ?? everythingIn(folder);
    listings.set(folder, listing);
    return listing;
  };
  const named = [...new Set([job.unit.file, ...files])];
  return {
    read: [...named.filter(existsSync), ...[...folders].filter(isFolder).flatMap(listOnce)],
    missing: [...named, ...folders].filter((path) => !existsSync(path)),
  };
}
