/** Decides which checker runs on which file, and with what. */

import { dirname } from "node:path";
import type { Availability, Checker, CompileUnit, Job, Tree } from "../../checkers/checker.ts";
import { onlyByName } from "../../checkers/registry.ts";
import { isInside, whyMissing } from "../../checkers/support/files.ts";
import { distinct } from "../base/collections.ts";
import { UserError } from "../base/errors.ts";
import { requireWithinLimit } from "../base/limits.ts";
import { memoize } from "../base/memoize.ts";
import { quoteCommand, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { suggestion } from "../base/suggest.ts";
import { PACKAGE_CONFIG } from "../config/cascade.ts";
import { type CheckerRules, configuredArguments, type FolderRules, ruleFor } from "../config/rules.ts";
import { informTasks } from "../index/inform.ts";
import { splitFormat } from "../report/formats.ts";
import { followCompiler } from "../units/compilers/follow.ts";
import { findUnits } from "../units/units.ts";
import type { Options } from "../workspace/options.ts";
import {
  type Failure,
  type FoundUnits,
  needsFlags,
  type Plan,
  type PlannedTask,
  readsIncluded,
  type Skip,
} from "../workspace/plan.ts";
import type { Request } from "../workspace/request.ts";
import { unknownOption } from "../workspace/unknown-option.ts";
import type { LocatedChecker, Workspace } from "../workspace/workspace.ts";

interface Chosen extends LocatedChecker {
  readonly checkerRules: CheckerRules;
  readonly arguments: readonly string[];
  readonly wantsFixes?: boolean;
}

function rulesOfNamed(name: string, rules: FolderRules): CheckerRules {
  const found = rules.checkers.get(name);
  if (found !== undefined) return found;
  const known = [...rules.checkers.keys()];
  throw new UserError(`unknown checker '${name}'${suggestion(name, known) || `; there are ${known.join(", ")}`}`);
}

/** The checkers that `--run:` or the nearest `run` asks for. */
export function enabledCheckers(rules: FolderRules, workspace: Workspace): CheckerRules[] {
  const asked = workspace.request.options.run ?? rules.run?.value ?? [];
  const all = [...rules.checkers.values()].filter(
    (each) => !onlyByName.includes(each.name) || isNamedByTree(each, rules),
  );
  const names = asked.flatMap((name) => (name === "all" ? all.map((each) => each.name) : [name]));
  return [...new Set(names)].map((name) => rulesOfNamed(name, rules));
}

/** Which checkers and options the command line may name depends on the configs. */
function validateRequest(rules: FolderRules, workspace: Workspace): void {
  const { forwarded, unknownOptions } = workspace.request;
  for (const name of forwarded.keys()) rulesOfNamed(name, rules);
  const hasOneTaker = enabledCheckers(rules, workspace).length === 1;
  if (!hasOneTaker && unknownOptions.length > 0) throw unknownOption(unknownOptions[0]);
}

/** `--fix` or `--diff` for a lone checker whose program has that option, as any option unknown to the driver would be. */
function optionsPassedOn({ ownOptions = [] }: Checker, options: Options): string[] {
  const given = (["fix", "diff"] as const).filter((name) => options[name] !== undefined);
  const isMeant = !options["unsafe-fixes"] && given.every((name) => ownOptions.includes(name));
  return isMeant ? given.map((name) => (options[name] ? `--${name}` : `--no-${name}`)) : [];
}

/** An editor, a fixer and the reports that count or carry fixes have a use for them. */
function wantsFixes({ subcommand, options: { fix, diff, summary, format = [] } }: Request): boolean {
  return Boolean(
    subcommand === "lsp" ||
      fix ||
      diff ||
      summary ||
      format.some((word) => ["sarif", "json"].includes(splitFormat(word).name)),
  );
}

async function chooseCheckers(rules: FolderRules, tree: Tree, workspace: Workspace): Promise<Chosen[]> {
  const { options, forwarded, unknownOptions } = workspace.request;
  validateRequest(rules, workspace);
  const chosen: Chosen[] = [];
  const missing: string[] = [];
  const enabled = enabledCheckers(rules, workspace);
  for (const checkerRules of enabled) {
    const { name } = checkerRules;
    const { checker, availability } = await workspace.locate(checkerRules, tree);
    if (!availability.available) {
      const complaint = `${name} is not available: ${availability.reason}`;
      if (options.run?.includes(name)) throw new UserError(complaint);
      missing.push(complaint);
    }
    const model = rules.checkers.get(checker.readsLike ?? "");
    const words = [
      ...(model === undefined || model.command !== undefined ? [] : configuredArguments(model)),
      ...configuredArguments(checkerRules),
      ...((options.verbose && checker.verboseArguments) || []),
      ...(forwarded.get(name) ?? []),
      ...(enabled.length === 1 ? optionsPassedOn(checker, options) : []),
      ...unknownOptions,
    ];
    const asked = checker.fixesOnRequest && wantsFixes(workspace.request) && { wantsFixes: true };
    chosen.push({ checker, availability, checkerRules, arguments: words, ...asked });
  }
  if (missing.length === chosen.length) throw new UserError(["no checker is left to run", ...missing].join("; "));
  return chosen;
}

/** Whether the tree's own configs speak of the checker, so that to go on without it would not be their gate. */
export function isNamedByTree({ name, origin }: CheckerRules, { run }: FolderRules): boolean {
  const origins = [origin, run?.value.includes(name) ? run.origin : undefined];
  return origins.some((each) => each !== undefined && each.file !== PACKAGE_CONFIG);
}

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
      if (given.size === given.add(`${checker.name} ${file}`).size && !(seesFlags && availability.available)) continue;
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
