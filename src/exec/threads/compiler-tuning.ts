import { setFlagsFromString } from "node:v8";

/** The name under which an executable tells its threads that the process is ours to tune, as a library user's is not. */
export const MAY_TUNE = "runchecks-may-tune";

/**
 * Node 20 has nothing between V8's baseline compiler and its slowest one, which then takes a third of the CPU time
 * of a hundred files. So it is told to start later and to inline less. Later versions have other flags.
 */
export function tuneCompiler(): void {
  if (!process.versions.v8.startsWith("11.3.")) return;
  setFlagsFromString("--interrupt-budget=400000");
  setFlagsFromString("--max-inlined-bytecode-size=100");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
}
