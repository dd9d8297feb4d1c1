/** Finds a source file through which a header can be checked. */
import { basename, dirname } from "node:path";
import { planWithoutIndex } from "../app/plan.ts";
import { dependenciesOf } from "../exec/run-jobs.ts";
import { likelyIncluders } from "../units/likely-includers.ts";
import { findUnits } from "../units/units.ts";
import { needsFlags, type Plan } from "../workspace/plan.ts";
import { Workspace } from "../workspace/workspace.ts";

/** To ask for compile commands may take seconds, so it is done for several files at once, and only a few times. */
const BATCH = 12;
const MOST_BATCHES = 6;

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
  const isGated = async (file: string): Promise<boolean> =>
    Boolean(workspace.request.options.force || (await workspace.rulesFor(dirname(file))).nearestConfig);
  let batches = 0;
  for await (const files of likelyIncluders(header, BATCH, isGated, workspace)) {
    const plan = await planThrough(files, header, workspace);
    if (plan !== undefined || ++batches === MOST_BATCHES) return plan;
  }
  return undefined;
}
