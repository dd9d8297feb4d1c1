/** Which checkers run in a folder, and with what arguments. */

import type { Checker, Tree } from "../../checkers/checker.ts";
import { onlyByName } from "../../checkers/registry.ts";
import { UserError } from "../base/errors.ts";
import { suggestion } from "../base/suggest.ts";
import { PACKAGE_CONFIG } from "../config/cascade.ts";
import { type CheckerRules, configuredArguments, type FolderRules } from "../config/rules.ts";
import { splitFormat } from "../report/formats.ts";
import type { Options } from "../workspace/options.ts";
import type { Request } from "../workspace/request.ts";
import { unknownOption } from "../workspace/unknown-option.ts";
import type { LocatedChecker, Workspace } from "../workspace/workspace.ts";

export interface Chosen extends LocatedChecker {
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
export function validateRequest(rules: FolderRules, workspace: Workspace): void {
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

export async function chooseCheckers(rules: FolderRules, tree: Tree, workspace: Workspace): Promise<Chosen[]> {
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
