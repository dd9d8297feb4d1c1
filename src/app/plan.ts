/** Decides which checker runs on which file, and with what. */
import { dirname } from "node:path";
import type { CompileUnit, Job, Tree } from "../../checkers/checker.ts";
import { UserError } from "../base/errors.ts";
import { memoize } from "../base/memoize.ts";
import { quoteCommand, say } from "../base/messages.ts";
import { displayPath } from "../base/paths.ts";
import { suggestion } from "../base/suggest.ts";
import type { CheckerRules, FolderRules } from "../config/rules.ts";
import { findUnits } from "../units/units.ts";
import { unitsOfShard } from "../workspace/shard.ts";
import type { Task } from "../workspace/task.ts";
import { unknownOption } from "../workspace/unknown-option.ts";
import type { LocatedChecker, Workspace } from "../workspace/workspace.ts";
import { unitsSince } from "./since.ts";

export interface PlannedTask extends Task {
  readonly rules: FolderRules;
  readonly checkerRules: CheckerRules;
}

export interface Plan {
  readonly workspace: Workspace;
  /** The tree of the first file. Reports give paths from its root. */
  readonly tree: Tree;
  /** By file, then in the order of `run`. */
  readonly tasks: readonly PlannedTask[];
  /** Files that no config applies to. */
  readonly withoutConfig: readonly string[];
  /** Files that a checker could not be given for want of a compile command. */
  readonly withoutCommand: readonly string[];
  /** Why each checker that was left out is not available. */
  readonly unavailable: ReadonlyMap<string, string>;
}

type UnitFilter = (units: readonly CompileUnit[], workspace: Workspace) => Promise<readonly CompileUnit[]>;

/** One line for each way to narrow a run. A filter whose option is not given returns its input. */
const UNIT_FILTERS: readonly UnitFilter[] = [unitsSince, unitsOfShard];

interface Chosen extends LocatedChecker {
  readonly checkerRules: CheckerRules;
  readonly arguments: readonly string[];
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
  const names = asked.flatMap((name) => (name === "all" ? [...rules.checkers.keys()] : [name]));
  return [...new Set(names)].map((name) => rulesOfNamed(name, rules));
}

/** Which checkers and options the command line may name depends on the configs. */
function validateRequest(rules: FolderRules, workspace: Workspace): void {
  const { forwarded, unknownOptions } = workspace.request;
  for (const name of forwarded.keys()) rulesOfNamed(name, rules);
  const hasOneTaker = enabledCheckers(rules, workspace).length === 1;
  if (!hasOneTaker && unknownOptions.length > 0) throw unknownOption(unknownOptions[0]);
}

async function chooseCheckers(rules: FolderRules, tree: Tree, workspace: Workspace): Promise<Chosen[]> {
  const { options, forwarded, unknownOptions } = workspace.request;
  validateRequest(rules, workspace);
  const chosen: Chosen[] = [];
  const missing: string[] = [];
  for (const checkerRules of enabledCheckers(rules, workspace)) {
    const { name, addflags, locks } = checkerRules;
    const { checker, availability } = await workspace.locate(checkerRules, tree);
    if (!availability.available) {
      const complaint = `${name} is not available: ${availability.reason}`;
      if (options.run?.includes(name)) throw new UserError(complaint);
      missing.push(complaint);
    }
    const words = [
      ...addflags.flatMap(({ value }) => value),
      ...locks.map(({ value }) => `-flock=${value.join(",")}`),
      ...((options.verbose && checker.verboseArguments) || []),
      ...(forwarded.get(name) ?? []),
      ...unknownOptions,
    ];
    chosen.push({ checker, availability, checkerRules, arguments: words });
  }
  if (missing.length === chosen.length) throw new UserError(["no checker is left to run", ...missing].join("; "));
  return chosen;
}

function jobFor({ checker, checkerRules, arguments: given }: Chosen, unit: CompileUnit, tree: Tree): Job {
  const suppressedTypes = (): string[] =>
    checkerRules.suppressions.filter(({ covers }) => covers(unit.file)).map(({ type }) => type);
  return {
    unit,
    tree,
    arguments: [...given, ...(checker.argumentsToSpare?.(given, suppressedTypes) ?? [])],
    passesCompilerFlags: checkerRules.cflags !== undefined,
    lineLength: checkerRules.lineLength?.value,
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

export async function planRun(workspace: Workspace): Promise<Plan> {
  const { request, io } = workspace;
  const found = await findUnits(workspace);
  let units: readonly CompileUnit[] = found;
  for (const filter of UNIT_FILTERS) units = await filter(units, workspace);

  const tasks: PlannedTask[] = [];
  const withoutConfig = new Set<string>();
  const withoutCommand = new Set<string>();
  const unavailable = new Map<string, string>();
  const given = new Set<string>();
  const chosenIn = memoize(async (folder: string) =>
    chooseCheckers(await workspace.rulesFor(folder), workspace.treeOf(folder), workspace),
  );
  for (const unit of units) {
    const folder = dirname(unit.file);
    const tree = workspace.treeOf(folder);
    const rules = await workspace.rulesFor(folder);
    if (request.options.debug) describeUnit(unit, tree, rules, workspace);
    if (rules.nearestConfig === undefined && !request.options.force) {
      withoutConfig.add(unit.file);
      continue;
    }
    for (const chosen of await chosenIn(folder)) {
      const { checker, availability, checkerRules } = chosen;
      const { command, cflags } = checkerRules;
      const needsFlags = checker.needsCompileCommand || (command !== undefined && cflags !== undefined);
      if (checker.ignoresHeaders && workspace.gate.since?.hasChanged(unit.file) === false) continue;
      if (!availability.available) {
        unavailable.set(checker.name, availability.reason);
      } else if (needsFlags && unit.flags === undefined) {
        withoutCommand.add(unit.file);
      } else if (needsFlags || !given.has(`${checker.name} ${unit.file}`)) {
        // A file may be compiled in several ways, which matters only to a checker that sees the flags.
        given.add(`${checker.name} ${unit.file}`);
        tasks.push({ checker, command: command?.value, job: jobFor(chosen, unit, tree), rules, checkerRules });
      }
    }
  }
  const firstFolder = found.length > 0 ? dirname(found[0].file) : io.cwd;
  // A build gives the same options for every file, also where the config that explains them does not apply.
  if (tasks.length === 0 && request.caller === "person")
    validateRequest(await workspace.rulesFor(firstFolder), workspace);
  const tree = workspace.treeOf(firstFolder);
  return {
    workspace,
    tree,
    tasks,
    withoutConfig: [...withoutConfig],
    withoutCommand: [...withoutCommand],
    unavailable,
  };
}
