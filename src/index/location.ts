/** Which index a unit belongs to: the nearest above its file, and in a kernel that of its build folder. */
import { dirname, join } from "node:path";
import type { Job } from "../../checkers/checker.ts";
import { foldersUpFrom, namesIn } from "../../checkers/support/files.ts";
import type { Io } from "../base/io.ts";
import { memoize } from "../base/memoize.ts";
import { indexesFolder, indexName } from "./folder.ts";

type Placed = Pick<Job, "unit" | "tree">;

export function buildOf({ unit, tree }: Placed): string {
  return tree.kernel === undefined ? "" : unit.directory;
}

/** Gives the path of a unit's index, if it has one. */
export function indexFinder(io: Io): (job: Placed) => string | undefined {
  const folder = indexesFolder(io) ?? "";
  const names = new Set(folder === "" ? [] : namesIn(folder));
  const find = memoize((build: string) =>
    memoize((start: string) =>
      [...foldersUpFrom(start)].map((root) => indexName(root, build)).find((name) => names.has(name)),
    ),
  );
  return (job) => {
    const { kernel } = job.tree;
    if (names.size === 0) return undefined;
    // An external module calls into the kernel that it is built against.
    const name = find(buildOf(job))(dirname(job.unit.file)) ?? (kernel && find(buildOf(job))(kernel));
    return name && join(folder, name);
  };
}
