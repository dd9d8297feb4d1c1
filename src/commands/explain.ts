import { type FindingType, UNCLASSIFIED } from "../../checkers/checker.ts";
import { colorsFor } from "../base/color.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import { realFolder } from "../base/paths.ts";
import { suggestion } from "../base/suggest.ts";
import type { CheckerRules } from "../config/rules.ts";
import { ABOUT_UNCLASSIFIED, explanationOf } from "../report/explanation.ts";
import { knownTypes } from "../workspace/known-types.ts";
import type { Action } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";

interface Described {
  readonly rules: CheckerRules;
  readonly type: FindingType;
}

export const explainCommand: Action = async (request, io) => {
  if (request.operands.length === 0) throw new UserError("explain needs a type; 'runchecks --list' shows them");
  const workspace = new Workspace(request, io);
  const folder = realFolder(io.cwd);
  const { checkers } = await workspace.rulesFor(folder);
  const colors = colorsFor(io.stdout, request.options, io.environment);
  const texts: string[] = [];
  for (const operand of request.operands) {
    // A tag may be pasted from a finding, colon and all.
    const [name, checker] = operand.toUpperCase().split(":").filter(Boolean).reverse();
    const candidates = [...checkers.values()].filter((rules) => !checker || rules.name === checker.toLowerCase());
    const all: Described[] = [];
    for (const rules of candidates) {
      const types = await knownTypes(rules, workspace.treeOf(folder), workspace);
      for (const type of types) all.push({ rules, type });
    }
    const matching = all.filter(({ type }) => type.name === name);
    if (name === UNCLASSIFIED) texts.push(ABOUT_UNCLASSIFIED);
    else if (matching.length > 0)
      texts.push(...matching.map(({ rules, type }) => explanationOf(rules, type, io.cwd, colors)));
    else {
      const names = all.map(({ type }) => type.name);
      const hint = suggestion(name ?? "", names) || "; 'runchecks --list' shows the types that are known here";
      throw new UserError(`unknown type '${operand}'${hint}`);
    }
  }
  io.stdout.write(texts.join("\n"));
  return ExitStatus.clean;
};
