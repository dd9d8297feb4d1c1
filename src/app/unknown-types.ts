import { closest } from "fastest-levenshtein";
import { type FindingType, type Tree, UNCLASSIFIED } from "../../checkers/checker.ts";
import { sayAt } from "../base/messages.ts";
import type { CheckerRules, Suppression } from "../config/rules.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Plan } from "./plan.ts";

/** A checker's own types and those of its `typedef`s, sorted. */
export async function knownTypes(rules: CheckerRules, tree: Tree, workspace: Workspace): Promise<FindingType[]> {
  const { checker, availability } = await workspace.locate(rules, tree);
  const own = availability.available ? await checker.types(tree, workspace.context) : [];
  const defined = rules.typedefs.map(({ type, source }) => ({ name: type, summary: source }));
  const byName = new Map([...defined.toReversed(), ...own].map((type) => [type.name, type]));
  return [...byName.values()].sort((left, right) => (left.name < right.name ? -1 : 1));
}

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
    if (confirmed.has(rule) || said.has(key)) continue;
    said.add(key);
    sayAt(
      workspace.io,
      origin,
      "warning",
      `unknown type ${type} for ${checker}; did you mean ${closest(type, names)}?`,
    );
  }
}
