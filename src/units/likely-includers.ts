/** Searches a tree's text for the sources that may include a header. */
import { readFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { foldersUpFrom, isInside } from "../../checkers/support/files.ts";
import { sourcesBelow } from "../workspace/named-paths.ts";
import { baseFolder } from "../workspace/tree.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** Enough for a subsystem's own headers, and not the whole of a kernel's. */
const MOST_HEADERS_READ = 1000;

async function namesIncludedBy(file: string): Promise<string[]> {
  const text = await readFile(file, "latin1").catch(() => "");
  return Array.from(text.matchAll(/^[ \t]*#[ \t]*include[ \t]*["<](.*?)[">]/gm), ([, name]) => basename(name));
}

async function topFolder(header: string, workspace: Workspace): Promise<string> {
  const tree = workspace.treeOf(dirname(header));
  const [, outermost] = (await workspace.rulesFor(dirname(header))).configs;
  return tree.root === "/" && outermost !== undefined ? dirname(outermost) : baseFolder(tree, workspace.io.cwd);
}

/**
 * Sources that name the header, or a header that does, in batches and the nearest first. Only preprocessing can tell
 * for sure.
 */
export async function* likelyIncluders(
  header: string,
  batchSize: number,
  isWanted: (file: string) => boolean | Promise<boolean>,
  workspace: Workspace,
): AsyncGenerator<string[]> {
  const top = await topFolder(header, workspace);
  const leading = new Set([basename(header)]);
  const headers = new Map<string, string[]>();
  let searched: string | undefined;
  for (const folder of [...foldersUpFrom(dirname(header))].filter((each) => isInside(top, each))) {
    const files = [...sourcesBelow(folder, /\.[ch]$/)].filter((file) => !searched || !isInside(searched, file));
    searched = folder;
    for (const file of files.filter((each) => each.endsWith(".h")).slice(0, MOST_HEADERS_READ - headers.size))
      headers.set(file, await namesIncludedBy(file));
    // The set grows while it is walked.
    for (const name of leading)
      for (const [file, names] of headers) if (names.includes(name)) leading.add(basename(file));

    const namesake = header.replace(/\.h$/, ".c");
    const sources = files.filter((file) => file.endsWith(".c"));
    let batch: string[] = [];
    for (const file of sources.sort((left, right) => Number(right === namesake) - Number(left === namesake))) {
      if ((await isWanted(file)) && (await namesIncludedBy(file)).some((name) => leading.has(name))) batch.push(file);
      if (batch.length < batchSize) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }
}
