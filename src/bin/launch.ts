/** All that an executable loads. kbuild starts one for every file, so this must stay tiny. */
import { readFileSync } from "node:fs";
import { ExitStatus, errorMessage, Interruption } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { processIo } from "../base/process-io.ts";
import { runThroughServer } from "../server/client.ts";
import type { Program } from "../server/protocol.ts";
import type * as Programs from "./programs.ts";

/** Such a path means something else in another process. */
const PATH_OF_THIS_PROCESS = /\/dev\/(fd\/|std|tty)|\/proc\/self\//;

/** The server is for calls that name source files, as a build's do. A run over folders warms up by itself. */
function suitsServer(program: Program, args: readonly string[], io: Io): boolean {
  if (io.environment.RUNCHECKS_SERVER === "0") return false;
  if (args.some((word) => word === "--no-cache" || word.startsWith("--queue") || PATH_OF_THIS_PROCESS.test(word))) {
    return false;
  }
  // The programs that these start are to have this process's terminal and limits.
  if (args.includes("--compile") || args.includes("--run")) return false;
  const namesSource = args.some((word) => word.endsWith(".c") || word.endsWith(".h"));
  return (
    namesSource || args.some((word) => word.startsWith("--arch=") || (program === "runchecks-sparse" && word === "-"))
  );
}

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
  const status = await (suitsServer(program, args, io) ? runThroughServer(program, args, io, runHere) : runHere(io));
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
