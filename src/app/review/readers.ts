/** Gathers the include graph of a large tree: from git's search of the work tree, and from the files that a series changes. */
import { basename, join } from "node:path";
import { isInside } from "../../../checkers/support/files.ts";
import { type Change, SourceView } from "../../../checkers/support/source-view.ts";
import { buildId } from "../../base/build-id.ts";
import { addIfNew, distinct, groupBy } from "../../base/collections.ts";
import { digestOfParts } from "../../base/digest.ts";
import { Store } from "../../cache/store.ts";
import type { Step } from "../../series/steps.ts";
import { C_LINES, type GraphData, IncludeGraph, MAKEFILE_LINES } from "../../units/include-graph.ts";
import { git, gitFields } from "../../workspace/git.ts";
import { sourcesBelow } from "../../workspace/named-paths.ts";
import type { Build } from "../../workspace/plan.ts";
import type { Workspace } from "../../workspace/workspace.ts";

/** The files of a commit, by absolute path. */
export interface Listing {
  readonly top: string;
  readonly files: readonly string[];
  readonly links: readonly string[];
}

const NO_C = ["dts", "dtsi", "dtso", "yaml", "rst", "json", "txt", "rs"].map((suffix) => `:!*.${suffix}`);
const MAKEFILES = ["*akefile*", "*Kbuild*", "*.mk", "*.cmake", "*CMakeLists.txt", "*meson.build"];
const GREP = ["grep", "-z", "-I", "--no-color", "--no-line-number", "--no-column", "--no-recurse-submodules"];

async function searchWorkTree(top: string, { context }: Workspace): Promise<IncludeGraph> {
  const graph = new IncludeGraph();
  for (const [pattern, paths] of [
    [C_LINES, NO_C],
    [MAKEFILE_LINES, MAKEFILES],
  ] as const) {
    const settings = { cwd: top, environment: { LC_ALL: "C" }, fineStatus: 1 };
    const search = (dialect: string): Promise<string> =>
      git([...GREP, dialect, "-e", pattern, "--", ...paths], settings, context);
    // git may be built without Perl's patterns, which are thirty times as fast.
    for (const line of (await search("-P").catch(() => search("-E"))).split("\n")) {
      const end = line.indexOf("\0");
      if (end > 0) graph.add(`${top}/${line.slice(0, end)}`, line.slice(end + 1));
    }
  }
  return graph;
}

function addFile(graph: IncludeGraph, file: string, view: SourceView): void {
  if (view.isFile(file)) graph.addText(file, view.read(file).toString());
}

function addChanges(graph: IncludeGraph, views: readonly SourceView[]): void {
  const seen = new Set<string>();
  const versionOf = (change: Change): unknown =>
    "content" in change ? change.content : "target" in change && change.target;
  for (const view of views) {
    for (const [file, change] of view.overlay.changes) {
      if (!addIfNew(seen, `${file}\0${versionOf(change)}`)) continue;
      if (change.kind === "link") graph.addLink(file, change.target);
      else addFile(graph, file, view);
    }
  }
}

/** Generated headers include others too. */
async function filesBesideGit(top: string, builds: readonly Build[], { context }: Workspace): Promise<string[]> {
  const untracked = await gitFields(["ls-files", "-z", "--others", "--", "*.[ch]", ":!*.mod.c"], { cwd: top }, context);
  const outside = builds.filter(({ kind, path }) => kind === "kbuild" && !isInside(top, path) && !isInside(path, top));
  return [
    ...untracked.map((name) => join(top, name)),
    ...outside.flatMap(({ path }) => [...sourcesBelow(path, /\.h$/)]),
  ];
}

/**
 * Gives, for some changed files, all that may read them in any view of the series. The search is cached for the
 * series' base: it holds every line of that commit, and lines of other versions do no harm.
 */
export async function readerFinder(
  steps: readonly Step[],
  { top, files, links }: Listing,
  builds: readonly Build[],
  workspace: Workspace,
): Promise<(changed: readonly string[]) => Set<string>> {
  const [{ patch, before: base }] = steps;
  const store = workspace.context.reuse ? Store.open(workspace.io) : undefined;
  const key = digestOfParts(buildId, "include graph", top, patch.before);
  const kept = store?.read<GraphData>("notes", key);
  const [graph, others] = await Promise.all([
    kept ? new IncludeGraph(kept) : searchWorkTree(top, workspace),
    filesBesideGit(top, builds, workspace),
  ]);
  const disk = new SourceView();
  if (kept === undefined) {
    addChanges(graph, [base]);
    for (const link of links) graph.addLink(link, base.resolve(link).path);
    store?.write("notes", key, graph.data);
  }
  const views = distinct(steps.flatMap(({ before, after }) => [before, after]));
  const moving = new Set(views.flatMap(({ overlay }) => [...overlay.changes.keys()]));
  addChanges(graph, views);
  for (const file of [...others, ...moving]) addFile(graph, file, disk);

  const known = new Set(files);
  const byName = groupBy([...files, ...others, ...moving], (file) => basename(file));
  const isSteady = (file: string): boolean => known.has(file) && !moving.has(file);
  return (changed) => graph.readersOf(changed, isSteady, (name) => byName.get(name) ?? []);
}
