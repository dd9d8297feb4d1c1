import { describeError } from "../../checkers/support/files.ts";
import { packageVersion } from "../../checkers/support/package.ts";
import { check } from "../app/check.ts";
import { ExitStatus, UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { say, sayAt } from "../base/messages.ts";
import { type Action, SUBCOMMANDS } from "../commands/subcommands.ts";
import { ConfigError } from "../config/rules.ts";
import type { Request } from "../workspace/request.ts";
import { parseArguments } from "./arguments.ts";
import { answerProbe, isProbe } from "./probe.ts";

const showVersion: Action = async (_request, io) => {
  io.stdout.write(`runchecks ${packageVersion()}\n`);
  return ExitStatus.clean;
};

async function chooseAction({ subcommand, options }: Request): Promise<Action> {
  if (options.help) return (await import("../commands/help.ts")).help;
  if (options.version) return showVersion;
  if (subcommand !== undefined) return SUBCOMMANDS[subcommand].load();
  return options.list ? (await import("../commands/list.ts")).list : check;
}

/** The `runchecks` command. Resolves to its exit status and never throws. */
export async function runDriver(args: readonly string[], io: Io): Promise<number> {
  try {
    if (isProbe(args, io.cwd)) return await answerProbe(args, io);
    const request = parseArguments(args, io);
    const action = await chooseAction(request);
    const status = await action(request, io);
    io.signal.throwIfAborted();
    return status;
  } catch (error) {
    if (io.signal.aborted) return io.signal.reason?.status ?? ExitStatus.interrupted;
    if (error instanceof ConfigError) sayAt(io, error.origin, "error", error.message);
    else say(io, `${error instanceof UserError ? "error" : "internal error"}: ${describeError(error)}`);
    return ExitStatus.trouble;
  }
}
