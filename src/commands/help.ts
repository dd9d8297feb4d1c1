import yargs from "yargs/yargs";
import { describeError } from "../../checkers/support/files.ts";
import { ExitStatus } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { DIRECTIVES } from "../config/directives.ts";
import { FORWARD_OPTION, OPTIONS, USAGE } from "../workspace/options.ts";
import type { Action, Request } from "../workspace/request.ts";
import { Workspace } from "../workspace/workspace.ts";
import { checkerStates } from "./list.ts";
import { SUBCOMMANDS } from "./subcommands.ts";

const WIDTH = 110;

/** Help must work also where a config is broken. */
async function describeCheckers(request: Request, io: Io): Promise<string> {
  try {
    const states = await checkerStates(io.cwd, new Workspace(request, io));
    return states.map(({ rules, state }) => `  ${rules.name.padEnd(12)} ${state}`).join("\n");
  } catch (error) {
    return `  unknown: ${describeError(error)}`;
  }
}

export const help: Action = async (request, io) => {
  const parser = yargs([])
    .scriptName("runchecks")
    .locale("en")
    .help(false)
    .version(false)
    .wrap(WIDTH)
    .usage(`Usage:\n${USAGE}`);
  for (const [name, { operands, describe }] of Object.entries(SUBCOMMANDS)) {
    parser.command(`${name} ${operands}`.trim(), describe);
  }
  parser.options(OPTIONS).option(FORWARD_OPTION.spelling.slice("--".length), FORWARD_OPTION);
  const directives = DIRECTIVES.map(({ usage, describe }) => `  ${usage.padEnd(25)} ${describe}`).join("\n");
  const checkers = await describeCheckers(request, io);
  io.stdout.write(`${await parser.getHelp()}\n\nIn runchecks.cfg:\n${directives}\n\nCheckers:\n${checkers}\n`);
  return ExitStatus.clean;
};
