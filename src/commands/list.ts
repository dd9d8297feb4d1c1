import { enabledCheckers } from "../app/choose-checkers.ts";
import { colorsFor } from "../base/color.ts";
import { ExitStatus } from "../base/errors.ts";
import type { CheckerRules } from "../config/rules.ts";
import { knownTypes } from "../workspace/known-types.ts";
import { folderOf, namedPath } from "../workspace/named-paths.ts";
import type { Action } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";

export interface CheckerState {
  readonly rules: CheckerRules;
  /** Such as "available, enabled". */
  readonly state: string;
}

/** The folder whose configs `--list` describes: that of the first path, else the current one. */
function describedFolder({ request, io }: Workspace): string {
  const [operand] = request.operands;
  return operand === undefined ? io.cwd : folderOf(namedPath(operand, io.cwd));
}

export async function checkerStates(folder: string, workspace: Workspace): Promise<CheckerState[]> {
  const folderRules = await workspace.rulesFor(folder);
  const enabled = enabledCheckers(folderRules, workspace);
  const states: CheckerState[] = [];
  for (const rules of folderRules.checkers.values()) {
    const { availability } = await workspace.locate(rules, workspace.treeOf(folder));
    const presence = availability.available ? "available" : `not available (${availability.reason})`;
    states.push({ rules, state: `${presence}, ${enabled.includes(rules) ? "enabled" : "disabled"}` });
  }
  return states;
}

/** `--list` */
export const list: Action = async (request, io) => {
  const workspace = new Workspace(request, io);
  const folder = describedFolder(workspace);
  const colors = colorsFor(io.stdout, request.options, io.environment);
  for (const { rules, state } of await checkerStates(folder, workspace)) {
    const types = await knownTypes(rules, workspace.treeOf(folder), workspace);
    const width = Math.max(0, ...types.map(({ name }) => name.length));
    const rows = types.map(({ name, summary = "" }) => `  ${name.padEnd(width)}  ${summary}`.trimEnd());
    io.stdout.write(`${[`${colors.bold(rules.name)}: ${state}`, ...rows].join("\n")}\n`);
  }
  return ExitStatus.clean;
};
