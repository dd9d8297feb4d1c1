import { resolve } from "node:path";
import { describeError, isFolder } from "../../checkers/support/files.ts";
import { packageVersion } from "../../checkers/support/package.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { say, sayAt } from "../base/messages.ts";
import { checkCommand } from "../commands/check.ts";
import { SUBCOMMANDS } from "../commands/subcommands.ts";
import { ConfigError } from "../config/rules.ts";
import type { Action, Request } from "../workspace/request.ts";
import { parseArguments } from "./arguments.ts";
import { answerProbe, isProbe } from "./probe.ts";
import { guardingReports } from "./report-files.ts";

const showVersion: Action = async (_request, io) => {
  io.stdout.write(`runchecks ${packageVersion()}\n`);
  return ExitStatus.clean;
};

async function chooseAction({ subcommand, options }: Request): Promise<Action> {
  if (options.help) return (await import("../commands/help.ts")).help;
  if (options.version) return showVersion;
  if (subcommand !== undefined && (options.fix || options.diff))
    throw new UserError(`--${options.fix ? "fix" : "diff"} does not go with ${subcommand}`);
  if (subcommand !== undefined) return SUBCOMMANDS[subcommand].load();
  return options.list ? (await import("../commands/list.ts")).list : checkCommand;
}

async function runCommand(args: readonly string[], io: Io): Promise<number> {
  const request = parseArguments(args, io);
  const { subcommand } = request;
  if (subcommand !== undefined && isFolder(resolve(io.cwd, subcommand)))
    say(io, `note: ${subcommand} is taken as the subcommand; write ./${subcommand} to check the folder`);
  return (await chooseAction(request))(request, io);
}

/** The `runchecks` command. Resolves to its exit status and never throws. */
export async function runDriver(args: readonly string[], io: Io): Promise<number> {
  try {
    if (isProbe(args, io.cwd)) return await answerProbe(args, io);
    const status = await guardingReports(args, io.cwd, () => runCommand(args, io));
    io.signal.throwIfAborted();
    return status;
  } catch (error) {
    if (io.signal.aborted) return io.signal.reason?.status ?? ExitStatus.interrupted;
    if (error instanceof ConfigError) sayAt(io, error.origin, "error", error.message);
    else say(io, `${error instanceof UserError ? "error" : "internal error"}: ${describeError(error)}`);
    return ExitStatus.trouble;
  }
}
