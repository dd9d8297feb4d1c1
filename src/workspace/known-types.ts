import type { FindingType, Tree } from "../../checkers/checker.ts";
import type { CheckerRules } from "../config/rules.ts";
import type { Workspace } from "./workspace.ts";

/** A checker's own types and those of its `typedef`s, sorted. */
export async function knownTypes(rules: CheckerRules, tree: Tree, workspace: Workspace): Promise<FindingType[]> {
  const { checker, availability } = await workspace.locate(rules, tree);
  const own = availability.available ? await checker.types(tree, workspace.context) : [];
  const defined = rules.typedefs.map(({ type, source }) => ({ name: type, summary: source }));
  const byName = new Map([...defined.toReversed(), ...own].map((type) => [type.name, type]));
  return [...byName.values()].sort((left, right) => (left.name < right.name ? -1 : 1));
}
