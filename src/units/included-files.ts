/** The files that `include` adds to a run. */
import type { Dirent } from "node:fs";
import { join } from "node:path";
import { CONFIG_NAMES } from "../config/cascade.ts";
import { type FolderRules, ruleFor } from "../config/rules.ts";
import { C_SOURCE, countsAsFile, listFolder } from "../workspace/named-paths.ts";
import type { Workspace } from "../workspace/workspace.ts";

/** By these, CMake's and Meson's build folders are known. The headers there are generated. */
const OF_BUILD_FOLDER = ["CMakeCache.txt", "meson-private"];

function isBuildFolder(entries: readonly Dirent[]): boolean {
  const has = (wanted: readonly string[]): boolean => entries.some(({ name }) => wanted.includes(name));
  return has(OF_BUILD_FOLDER) && !has(["CMakeLists.txt", "meson.build"]);
}

function entriesOf(folder: string, { include }: FolderRules): Dirent[] {
  try {
    return listFolder(folder);
  } catch (error) {
    if (include.length > 0) throw error;
    return [];
  }
}

/** Those below the folders that are no C sources. A tree without an `include` costs only a listing of its folders. */
export async function includedFiles(folders: readonly string[], workspace: Workspace): Promise<string[]> {
  const found = new Set<string>();
  const visit = async (folder: string, above: FolderRules, isNamed: boolean): Promise<void> => {
    const entries = entriesOf(folder, above);
    if (!isNamed && isBuildFolder(entries)) return;
    const mayDiffer = above.include.length > 0 || entries.some(({ name }) => CONFIG_NAMES.includes(name));
    const rules = mayDiffer ? await workspace.rulesFor(folder) : above;
    for (const entry of entries) {
      if (entry.isDirectory()) await visit(join(folder, entry.name), rules, false);
      if (entry.isDirectory() || rules.include.length === 0 || C_SOURCE.test(entry.name)) continue;
      const path = join(folder, entry.name);
      if (ruleFor(rules.include, path) && countsAsFile(entry, path)) found.add(path);
    }
  };
  for (const folder of folders) await visit(folder, await workspace.rulesFor(folder), true);
  return [...found];
}
