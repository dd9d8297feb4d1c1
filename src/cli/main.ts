import { describeError } from "../../checkers/support/files.ts";
import { packageVersion } from "../../checkers/support/package.ts";
import { ConfigError } from "../config/rules.ts";
import { ExitStatus, UserError } from "../errors.ts";
import type { Io } from "../run/io.ts";
import { parseArguments } from "./arguments.ts";
import { check } from "./check.ts";
import { say, sayAt } from "./messages.ts";
import { answerProbe, isProbe } from "./probe.ts";
import type { Request } from "./request.ts";
import { type Action, SUBCOMMANDS } from "./subcommands.ts";

const showVersion: Action = async (_request, io) => {
  io.stdout.write(`runchecks ${packageVersion()}\n`);
  return ExitStatus.clean;
};

async function chooseAction({ subcommand, options }: Request): Promise<Action> {
  if (options.help) return (await import("./help.ts")).help;
  if (options.version) return showVersion;
  if (subcommand !== undefined) return SUBCOMMANDS[subcommand].load();
  return options.list ? (await import("./list.ts")).list : check;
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
