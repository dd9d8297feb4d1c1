/** The work behind both executables, done in the server or in the executable's own process. */

import { availableParallelism } from "node:os";
import { setEnvironmentData } from "node:worker_threads";
import { ExitStatus, errorMessage, UserError } from "../base/errors.ts";
import type { Io } from "../base/io.ts";
import { runSparseInThread, warmUp } from "../exec/threads/pool.ts";
import { MAY_TUNE } from "../exec/threads/v8-tuning.ts";
import type { Program } from "../server/protocol.ts";

setEnvironmentData(MAY_TUNE, true);

export async function runProgram(program: Program, args: readonly string[], io: Io): Promise<number> {
  try {
    if (program === "runchecks-sparse" && (args.includes("--compile") || args.includes("--run"))) {
      const { runToolchain } = await import("../../checkers/sparse/command/toolchain.ts");
      return await runToolchain(args, io, (words) => runSparseInThread(words, io));
    }
    if (program === "runchecks-sparse") return await runSparseInThread(args, io);
    // The thread starts on another core while this one reads the configs.
    const needsEngine = args[0] === "index" || args.some((word) => word.endsWith(".c"));
    if (io.isShortLived && availableParallelism() > 1 && needsEngine) warmUp(io.environment);
    const { runDriver } = await import("../cli/main.ts");
    return await runDriver(args, io);
  } catch (error) {
    const cause = error instanceof UserError ? `error: ${error.message}` : `internal error: ${errorMessage(error)}`;
    if (!io.signal.aborted) io.stderr.write(`${program}: ${cause}\n`);
    return ExitStatus.trouble;
  }
}

export async function runServer(socketName: string): Promise<void> {
  warmUp(process.env);
  const { serve } = await import("../server/server.ts");
  await serve(socketName, runProgram);
}
