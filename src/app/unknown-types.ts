import { closest } from "fastest-levenshtein";
import { UNCLASSIFIED } from "../../checkers/checker.ts";
import { addIfNew } from "../base/collections.ts";
import { sayAt } from "../base/messages.ts";
import type { Suppression } from "../config/rules.ts";
import { knownTypes } from "../workspace/known-types.ts";
import type { Plan } from "../workspace/plan.ts";

/** Types come and go between kernel versions, so a name that a checker lacks is no error. */
export async function warnOfUnknownTypes({ tasks, workspace }: Plan): Promise<void> {
  const doubtful = new Map<Suppression, string[]>();
  const confirmed = new Set<Suppression>();
  for (const [rules, tree] of new Map(tasks.map((task) => [task.checkerRules, task.job.tree]))) {
    if (rules.suppressions.every((rule) => confirmed.has(rule))) continue;
    const names = [UNCLASSIFIED, ...(await knownTypes(rules, tree, workspace)).map(({ name }) => name)];
    for (const rule of rules.suppressions) {
      if (names.includes(rule.type)) confirmed.add(rule);
      else doubtful.set(rule, names);
    }
  }
  const said = new Set<string>();
  for (const [rule, names] of doubtful) {
    const { checker, type, origin } = rule;
    const key = `${origin.file}:${origin.line}:${type}`;
    if (confirmed.has(rule) || !addIfNew(said, key)) continue;
    sayAt(
      workspace.io,
      origin,
      "warning",
      `unknown type ${type} for ${checker}; did you mean ${closest(type, names)}?`,
    );
  }
}
