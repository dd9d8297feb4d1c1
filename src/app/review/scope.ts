/** Which files each patch may affect, before anything is asked of make or of the preprocessor. */
import { basename, dirname, relative, resolve } from "node:path";
import { foldersUpFrom } from "../../../checkers/support/files.ts";
import { isInert } from "../../../checkers/support/inert.ts";
import { distinct } from "../../base/collections.ts";
import { CONFIG_NAMES } from "../../config/cascade.ts";
import { BASELINE_NAME } from "../../gate/baseline/format.ts";
import type { ScratchRepository } from "../../series/scratch-repository.ts";
import type { Step } from "../../series/steps.ts";
import { unitsOfBuilds } from "../../units/builds.ts";
import { isMakefile } from "../../units/include-graph.ts";
import { C_SOURCE } from "../../workspace/named-paths.ts";
import type { Build } from "../../workspace/plan.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { type Listing, readerFinder } from "./readers.ts";

/** In a tree with no more sources than this, the preprocessor is asked about all of them. */
const FEW_SOURCES = 1000;
/** The folders of a kernel whose makefiles and configs bear on every file. */
const OF_WHOLE_TREE = /^(scripts|arch\/[^/]+)$/;

export interface Scope {
  /** The C sources to plan for. Not all of them are in every view. */
  readonly sources: readonly string[];
  /** Whether those are all of the tree's. */
  readonly isWhole: boolean;
  /** Whether a source may read a file that the patch changes. */
  readonly mayRead: (file: string) => boolean;
  /** Whether it lies below a makefile or config that the patch changes. */
  readonly isSetUpAnew: (file: string) => boolean;
}

export function isConfig(file: string): boolean {
  return [...CONFIG_NAMES, BASELINE_NAME, ".checkpatch.conf"].includes(basename(file));
}

async function listingOf(commit: string, repository: ScratchRepository): Promise<Listing> {
  const { top } = repository;
  const entries = await repository.fields(["ls-tree", "-r", "-z", commit]);
  const pathOf = (entry: string): string => `${top}/${entry.slice(entry.indexOf("\t") + 1)}`;
  return { top, files: entries.map(pathOf), links: entries.filter((entry) => entry.startsWith("120")).map(pathOf) };
}

/** A database also has generated sources, and those of submodules. */
async function sourcesOfDatabases(builds: readonly Build[], workspace: Workspace): Promise<string[]> {
  if (builds[0]?.kind !== "database") return [];
  const found = await unitsOfBuilds(builds, undefined, { folders: [], files: [] }, workspace).catch(() => undefined);
  return found?.units.map(({ file }) => file) ?? [];
}

/** Tells whether a file lies in the reach of one of these makefiles or configs. */
function reachOf(setUp: readonly string[], top: string): (file: string) => boolean {
  const folders = new Set(
    setUp.map(dirname).map((folder) => (OF_WHOLE_TREE.test(relative(top, folder)) ? top : folder)),
  );
  return (file) => folders.size > 0 && [...foldersUpFrom(dirname(file))].some((folder) => folders.has(folder));
}

/** A makefile may build `../lib/x.o`. */
function builtFromAfar({ touched, before, after }: Step): string[] {
  return touched.filter(isMakefile).flatMap((makefile) => {
    const text = [before, after]
      .map((view) => (view.isFile(makefile) ? view.read(makefile).toString() : ""))
      .join("\n");
    return (text.match(/(?<=[\s=])\.\.\/[\w./-]+(?=\.o\b)/g) ?? []).map((stem) =>
      resolve(dirname(makefile), `${stem}.c`),
    );
  });
}

export async function scopesOf(
  steps: readonly Step[],
  builds: readonly Build[],
  repository: ScratchRepository,
  workspace: Workspace,
): Promise<Scope[]> {
  const { top } = repository;
  const listing = await listingOf(steps[0].patch.before, repository);
  const changed = steps.flatMap(({ before, after }) => [
    ...before.overlay.changes.keys(),
    ...after.overlay.changes.keys(),
  ]);
  const named = [...listing.files, ...changed, ...steps.flatMap(({ touched }) => touched)];
  const all = distinct([
    ...named.filter((file) => C_SOURCE.test(file)),
    ...(await sourcesOfDatabases(builds, workspace)),
  ]).sort();
  const readersOf = all.length > FEW_SOURCES ? await readerFinder(steps, listing, builds, workspace) : undefined;

  return steps.map((step) => {
    const afar = new Set(builtFromAfar(step));
    const isBelowSetUp = reachOf(
      step.touched.filter((file) => isMakefile(file) || isConfig(file)),
      top,
    );
    const isSetUpAnew = (file: string): boolean => afar.has(file) || isBelowSetUp(file);
    if (readersOf === undefined) return { sources: all, isWhole: true, mayRead: () => true, isSetUpAnew };

    const readers = readersOf(step.touched.filter((file) => !isMakefile(file)));
    // A makefile that names a header may force it on all that it builds.
    const isForced = reachOf([...readers].filter(isMakefile), top);
    const mayRead = (file: string): boolean => readers.has(file) || isForced(file);
    // A file's neighbours tell which findings a header had before that file included it.
    const nearby = new Set(step.touched.filter((file) => C_SOURCE.test(file)).map(dirname));
    return {
      sources: all.filter((file) => mayRead(file) || isSetUpAnew(file) || nearby.has(dirname(file))),
      isWhole: false,
      mayRead,
      isSetUpAnew,
    };
  });
}

/** Whether one of these files may be a config, or a checker's script or data. */
export function mayChangeRules(touched: readonly string[]): boolean {
  return touched.some((file) => !isInert(file) && !isMakefile(file));
}
