/** Runs a tree's Coccinelle rules through spatch, with the variables of `make coccicheck`. */
import { existsSync } from "node:fs";
import type { Availability, Checker, FindingType, Job, Outcome, RunContext, Tree } from "../checker.ts";
import { describeError, findProgram } from "../support/files.ts";
import { checkBatch } from "./batch.ts";
import { NAME } from "./output.ts";
import { findRuleFiles, readRule } from "./rules.ts";
import { configPaths, MODES, readConfigOptions, readSettings, type Settings } from "./settings.ts";

async function locate(tree: Tree, context: RunContext): Promise<Availability> {
  const { spatch, rules, mode, flags, debugFile } = readSettings(tree, context);
  const program = findProgram(spatch, context.environment.PATH);
  if (program === undefined) return { available: false, reason: `${spatch} (Coccinelle) is not installed` };
  const files = findRuleFiles(rules);
  if (files.length === 0) return { available: false, reason: `there are no rules at ${rules}` };
  if (!MODES.includes(mode) && !files.some((file) => readRule(file).modes.has(mode))) {
    return { available: false, reason: `no rule has MODE=${mode}; the usual modes are ${MODES.join(", ")}` };
  }
  return { available: true, identity: [program, ...files], settings: JSON.stringify([mode, flags, debugFile]) };
}

/** Those of the tree as well where `COCCI` names others, since its configs still speak of them. */
async function types(tree: Tree, context: RunContext): Promise<FindingType[]> {
  const { rules, rulesOfTree } = readSettings(tree, context);
  const all = [rulesOfTree, rules].flatMap(findRuleFiles).map(readRule);
  return [...new Map(all.map((rule) => [rule.type, rule])).values()].map(({ type, summary, description }) => ({
    name: type,
    summary,
    explanation: description,
  }));
}

async function checkAlike(jobs: readonly Job[], settings: Settings, context: RunContext): Promise<Outcome[]> {
  try {
    if (!existsSync(settings.rules)) throw new Error(`there are no rules at ${settings.rules}`);
    return await checkBatch(jobs, findRuleFiles(settings.rules).map(readRule), settings, context);
  } catch (error) {
    return jobs.map(() => ({ findings: [], failure: describeError(error) }));
  }
}

async function check(jobs: readonly Job[], context: RunContext): Promise<Outcome[]> {
  const keys = jobs.map(({ tree, unit, arguments: words }) =>
    JSON.stringify([tree, words, readConfigOptions(configPaths(unit.file, tree, context.environment))]),
  );
  const outcomes: Outcome[] = [];
  for (const key of new Set(keys)) {
    const indexes = [...keys.keys()].filter((index) => keys[index] === key);
    const alike = indexes.map((index) => jobs[index]);
    const results = await checkAlike(alike, readSettings(alike[0].tree, context), context);
    for (const [position, index] of indexes.entries()) outcomes[index] = results[position];
  }
  return outcomes;
}

export const coccicheck: Checker = {
  name: NAME,
  needsCompileCommand: false,
  reads: /\.[ch]$/,
  inProcess: false,
  batchSize: 64,
  usesAllWorkers: true,
  fixesOnRequest: true,
  locate,
  types,
  check,
};
