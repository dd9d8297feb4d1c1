/** Finds a source file through which a header can be checked. */
import { readFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { foldersUpFrom, isInside } from "../../checkers/support/files.ts";
import { planWithoutIndex } from "../app/plan.ts";
import { dependenciesOf } from "../exec/run-jobs.ts";
import { findUnits } from "../units/units.ts";
import { sourcesBelow } from "../workspace/named-paths.ts";
import { needsFlags, type Plan } from "../workspace/plan.ts";
import { baseFolder } from "../workspace/tree.ts";
import { Workspace } from "../workspace/workspace.ts";

/** To ask for compile commands may take seconds, so it is done for several files at once, and only a few times. */
const BATCH = 12;
const MOST_BATCHES = 6;
/** Enough for a subsystem's own headers, and not the whole of a kernel's. */
const MOST_HEADERS_READ = 1000;

async function namesIncludedBy(file: string): Promise<string[]> {
  const text = await readFile(file, "latin1").catch(() => "");
  return Array.from(text.matchAll(/^[ \t]*#[ \t]*include[ \t]*["<](.*?)[">]/gm), ([, name]) => basename(name));
}

/** Sources that name the header, or a header that does, the nearest first. Only preprocessing can tell for sure. */
async function* likelyIncluders(header: string, top: string, workspace: Workspace): AsyncGenerator<string[]> {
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
      const isGated = workspace.request.options.force || (await workspace.rulesFor(dirname(file))).nearestConfig;
      if (isGated && (await namesIncludedBy(file)).some((name) => leading.has(name))) batch.push(file);
      if (batch.length < BATCH) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }
}

/** The tasks that need a compile command, for the first of the files that reads the header. */
async function planThrough(
  files: readonly string[],
  header: string,
  { request, io, view }: Workspace,
): Promise<Plan | undefined> {
  const workspace = new Workspace({ ...request, operands: files }, io, view);
  const plan = await planWithoutIndex(await findUnits(workspace), workspace);
  const compiled = plan.tasks.filter(({ checker, checkerRules }) => needsFlags(checker, checkerRules));
  const real = view.resolve(header).path;
  for (const task of compiled) {
    for await (const { inputs } of dependenciesOf([task], { io, context: workspace.context })) {
      if (inputs?.read.some((path) => basename(path) === basename(header) && view.resolve(path).path === real))
        return { ...plan, tasks: compiled.filter(({ job }) => job.unit.file === task.job.unit.file) };
    }
  }
  return undefined;
}

/** `known` are files that are thought to include it. */
export async function planOfIncluder(
  header: string,
  known: readonly string[],
  workspace: Workspace,
): Promise<Plan | undefined> {
  const found = known.length > 0 ? await planThrough(known, header, workspace) : undefined;
  if (found !== undefined) return found;
  const tree = workspace.treeOf(dirname(header));
  const [, outermost] = (await workspace.rulesFor(dirname(header))).configs;
  const top = tree.root === "/" && outermost !== undefined ? dirname(outermost) : baseFolder(tree, workspace.io.cwd);
  let batches = 0;
  for await (const files of likelyIncluders(header, top, workspace)) {
    const plan = await planThrough(files, header, workspace);
    if (plan !== undefined || ++batches === MOST_BATCHES) return plan;
  }
  return undefined;
}
