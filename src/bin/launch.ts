/** All that an executable loads. kbuild starts one for every file, so this must stay tiny. */
import { readFileSync } from "node:fs";
import { ExitStatus, errorMessage, Interruption } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { processIo } from "../base/process-io.ts";
import { runThroughServer } from "../server/client.ts";
import type { Program } from "../server/protocol.ts";
import { suitsServer } from "../server/suitability.ts";
import type * as Programs from "./programs.ts";

/** Under `ulimit -v`, V8 ends the whole process when a thread runs out of memory. Only a parent can say why. */
function needsSupervisor(environment: Io["environment"]): boolean {
  try {
    return (
      environment.RUNCHECKS_SUPERVISED === undefined &&
      /^Max address space +\d/m.test(readFileSync("/proc/self/limits", "latin1"))
    );
  } catch {
    return false;
  }
}

async function run(program: Program, args: readonly string[]): Promise<number> {
  const io = processIo();
  if (needsSupervisor(io.environment)) return (await import("./supervisor.ts")).supervise(program, io);
  const runHere = async (ownIo: Io): Promise<number> => {
    const { loadBundle } = await import("../base/bundles.ts");
    return loadBundle<typeof Programs>("programs").runProgram(program, args, ownIo);
  };
  const status = await (suitsServer(program, args, io.environment)
    ? runThroughServer(program, args, io, runHere)
    : runHere(io));
  io.showStatus?.("");
  return io.signal.reason instanceof Interruption ? io.signal.reason.status : status;
}

export function launch(program: Program): void {
  const fail = (error: unknown): never => {
    process.stderr.write(`${program}: ${errorMessage(error)}\n`);
    process.exit(ExitStatus.trouble);
  };
  process.on("uncaughtException", fail);
  // Should the event loop run dry before there is a status, that must not look like success.
  process.exitCode = ExitStatus.trouble;
  run(program, process.argv.slice(2)).then((status) => process.exit(status), fail);
}
