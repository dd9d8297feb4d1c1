import type { CheckerRules } from "../config/rules.ts";
import { ExitStatus } from "../errors.ts";
import { folderOf, namedPath } from "../units/sources.ts";
import { colorsFor } from "./color.ts";
import { enabledCheckers } from "./plan.ts";
import { Session } from "./session.ts";
import type { Action } from "./subcommands.ts";
import { knownTypes } from "./unknown-types.ts";

export interface CheckerState {
  readonly rules: CheckerRules;
  /** Such as "available, enabled". */
  readonly state: string;
}

/** The folder whose configs `--list` and `--help` describe: that of the first path, else the current one. */
export function describedFolder({ request, io }: Session): string {
  const [operand] = request.operands;
  return operand === undefined ? io.cwd : folderOf(namedPath(operand, io.cwd));
}

export async function checkerStates(folder: string, session: Session): Promise<CheckerState[]> {
  const folderRules = await session.rulesFor(folder);
  const enabled = enabledCheckers(folderRules, session);
  const states: CheckerState[] = [];
  for (const rules of folderRules.checkers.values()) {
    const { availability } = await session.locate(rules, session.treeOf(folder));
    const presence = availability.available ? "available" : `not available (${availability.reason})`;
    states.push({ rules, state: `${presence}, ${enabled.includes(rules) ? "enabled" : "disabled"}` });
  }
  return states;
}

/** `--list` */
export const list: Action = async (request, io) => {
  const session = new Session(request, io);
  const folder = describedFolder(session);
  const colors = colorsFor(io.stdout, request.options, io.environment);
  for (const { rules, state } of await checkerStates(folder, session)) {
    const types = await knownTypes(rules, session.treeOf(folder), session);
    const width = Math.max(0, ...types.map(({ name }) => name.length));
    const rows = types.map(({ name, summary = "" }) => `  ${name.padEnd(width)}  ${summary}`.trimEnd());
    io.stdout.write(`${[`${colors.bold(rules.name)}: ${state}`, ...rows].join("\n")}\n`);
  }
  return ExitStatus.clean;
};
