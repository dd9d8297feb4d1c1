/** Turns units into tasks: one for each chosen checker, or a reason why there is none. */

import { dirname } from "node:path";
import type { Availability, CompileUnit, Job, Tree } from "../../checkers/checker.ts";
import { isInside, whyMissing } from "../../checkers/support/files.ts";
import { addIfNew, distinct } from "../base/collections.ts";
import { requireWithinLimit } from "../base/limits.ts";
import { memoize } from "../base/memoize.ts";
import { quoteCommand, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { type FolderRules, ruleFor } from "../config/rules.ts";
import { informTasks } from "../index/inform.ts";
import { followCompiler } from "../units/compilers/follow.ts";
import { findUnits } from "../units/units.ts";
import {
  type Failure,
  type FoundUnits,
  needsFlags,
  type Plan,
  type PlannedTask,
  readsIncluded,
  type Skip,
} from "../workspace/plan.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Chosen, chooseCheckers, isNamedByTree, validateRequest } from "./choose-checkers.ts";

function jobFor({ checker, checkerRules, arguments: words, wantsFixes }: Chosen, unit: CompileUnit, tree: Tree): Job {
  const { file } = unit;
  // A checker that reads only the file's text has the same job in every build, and whatever a makefile says.
  const readsOnlyText = checker.ignoresHeaders && !needsFlags(checker, checkerRules);
  const { directory, flags } = readsOnlyText ? { directory: dirname(file), flags: undefined } : unit;
  return {
    checker: checkerRules.name,
    command: checkerRules.command?.value,
    unit: { file, directory, flags },
    tree,
    arguments: words,
    passesCompilerFlags: checkerRules.cflags !== undefined || checker.readsLike !== undefined,
    lineLength: checkerRules.lineLength?.value,
    ...(wantsFixes && { wantsFixes }),
  };
}

function describeUnit(unit: CompileUnit, tree: Tree, rules: FolderRules, { io }: Workspace): void {
  const lines = [
    `${displayPath(unit.file, io.cwd)}:`,
    `root: ${tree.root}`,
    `configs: ${quoteCommand(rules.configs)}`,
    `flags: ${unit.flags === undefined ? "no compile command" : quoteCommand(unit.flags)}`,
  ];
  say(io, lines.join("\n    "));
}

/** A checker that the tree's own configs name is part of its gate, which fails without it. */
function accountForMissing(
  { checker, checkerRules }: Chosen,
  { reason, isAbsent }: Availability & { available: false },
  file: string,
  { rules, tree }: { rules: FolderRules; tree: Tree },
  { skips, failures }: { skips: Skip[]; failures: Failure[] },
): void {
  const pair = { checker: checker.name, file };
  if (isNamedByTree(checkerRules, rules)) failures.push({ ...pair, reason: `it is not available: ${reason}` });
  else skips.push({ ...pair, cause: isAbsent && tree.kernel === undefined ? "not in tree" : "unavailable", reason });
}

/** Gives each pair of a unit and a checker a task, or a reason why it has none. */
export async function planWithoutIndex(found: FoundUnits, workspace: Workspace): Promise<Plan> {
  const { request, io } = workspace;
  const tasks: PlannedTask[] = [];
  const skips: Skip[] = [];
  const failures: Failure[] = [];
  const troubles = new Map(found.failures?.map((failure) => [failure.file, failure]));
  const given = new Set<string>();
  const allBuilds = found.builds?.[1] && found.builds.map(({ name }) => name);
  const chosenIn = memoize(async (folder: string) =>
    chooseCheckers(await workspace.rulesFor(folder), workspace.treeOf(folder), workspace),
  );
  const exclusionsIn = memoize((folder: string) => workspace.exclusionsIn(folder));
  for (const unit of found.units) {
    const { file } = unit;
    const tree = workspace.treeOf(dirname(file));
    const rules = await workspace.rulesFor(dirname(file));
    const isUnasked = unit.isIncluded && !ruleFor(rules.include, file);
    if (isUnasked && !(request.takesHeaders && file.endsWith(".h"))) continue;
    if (ruleFor(await exclusionsIn(dirname(file)), file)) {
      if (!unit.isIncluded) skips.push({ file, cause: "excluded" });
      continue;
    }
    if (rules.nearestConfig === undefined && !request.options.force) {
      skips.push({ file, cause: "no config" });
      continue;
    }
    for (const chosen of await chosenIn(dirname(file))) {
      const { checker, availability, checkerRules } = chosen;
      const pair = { checker: checker.name, file };
      const isLacking = !availability.available && availability.isAbsent;
      if (unit.isIncluded && (isLacking || !readsIncluded(checker, checkerRules, file))) continue;
      if (isUnasked && !checker.ignoresHeaders) continue;
      const seesFlags = needsFlags(checker, checkerRules);
      // A file may be compiled in several ways, which matters only to a checker that sees the flags.
      if (!addIfNew(given, `${checker.name} ${file}`) && !(seesFlags && availability.available)) continue;
      const trouble = seesFlags ? troubles.get(file) : undefined;
      const whyLost = workspace.view.isFile(file) ? undefined : whyMissing(file);
      if (!availability.available) {
        accountForMissing(chosen, availability, file, { rules, tree }, { skips, failures });
        continue;
      }
      if (whyLost !== undefined) {
        failures.push({ ...pair, reason: `cannot read the file: ${whyLost}` });
        continue;
      }
      if (trouble !== undefined) failures.push({ ...pair, ...trouble });
      const builds = seesFlags && unit.build !== undefined ? [unit.build] : allBuilds;
      const task = { checker, job: jobFor(chosen, unit, tree), rules, checkerRules, builds };
      if (!seesFlags) tasks.push(task);
      else if (unit.flags !== undefined)
        tasks.push({ ...task, ...(await followCompiler(task.job, unit, checker.inProcess, workspace)) });
      else if (trouble === undefined) skips.push({ ...pair, cause: "no command" });
    }
  }
  const [first = workspace.treeOf(io.cwd), ...others] = distinct(
    found.units.map(({ file }) => workspace.treeOf(dirname(file))),
  );
  // The first file may lie in a submodule.
  const tree = others.reduce(
    (inner, other) => (other.root !== "/" && isInside(other.root, inner.root) ? other : inner),
    first,
  );
  return { workspace, tree, found, tasks, skips, failures };
}

/** For a patch whose text is in `file`: the work of the folder's checkers that can read one. */
export async function planPatch(
  folder: string,
  file: string,
  patch: Job["patch"],
  workspace: Workspace,
): Promise<Pick<Plan, "tasks" | "skips" | "failures">> {
  const [rules, tree] = [await workspace.rulesFor(folder), workspace.treeOf(folder)];
  const unit = { file, directory: dirname(file), flags: undefined };
  const plan = { tasks: [] as PlannedTask[], skips: [] as Skip[], failures: [] as Failure[] };
  for (const chosen of await chooseCheckers(rules, tree, workspace)) {
    const { checker, availability, checkerRules } = chosen;
    if (!checker.readsPatches) continue;
    if (availability.available)
      plan.tasks.push({ checker, job: { ...jobFor(chosen, unit, tree), patch }, rules, checkerRules });
    else accountForMissing(chosen, availability, file, { rules, tree }, plan);
  }
  return plan;
}

/** The same, with what the index knows in the jobs that have a use for it. */
export async function planUnits(found: FoundUnits, workspace: Workspace): Promise<Plan> {
  const plan = await planWithoutIndex(found, workspace);
  return { ...plan, ...(await informTasks(plan.tasks, workspace)) };
}

/** The plan for all that the request names. */
export async function planRun(workspace: Workspace): Promise<Plan> {
  const { request, io } = workspace;
  const found = await findUnits(workspace);
  requireWithinLimit("files", found.units.length);
  for (const unit of request.options.debug ? found.units : []) {
    describeUnit(unit, workspace.treeOf(dirname(unit.file)), await workspace.rulesFor(dirname(unit.file)), workspace);
  }
  const plan = await planUnits(found, workspace);
  // A build gives the same options for every file, also where the config that explains them does not apply.
  if (plan.tasks.length === 0 && request.caller === "person") {
    const firstFolder = found.units.length > 0 ? dirname(found.units[0].file) : io.cwd;
    validateRequest(await workspace.rulesFor(firstFolder), workspace);
  }
  return plan;
}

/** The part of a plan that is about some of its files. */
export function planFor(plan: Plan, isWanted: (file: string) => boolean): Plan {
  return {
    ...plan,
    tasks: plan.tasks.filter(({ job }) => isWanted(job.unit.file)),
    skips: plan.skips.filter(({ file }) => isWanted(file)),
    failures: plan.failures.filter(({ file }) => isWanted(file)),
  };
}
