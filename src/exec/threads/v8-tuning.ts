import { setFlagsFromString } from "node:v8";

/** The name under which an executable tells its threads that the process is ours to tune, as a library user's is not. */
export const MAY_TUNE = "runchecks-may-tune";

/** For the V8 of Node 20. Later versions have other flags. */
export function tuneV8(): void {
  if (!process.versions.v8.startsWith("11.3.")) return;
  tuneCompiler();
  tuneCollector();
}

/**
 * There is nothing between the baseline compiler and the slowest one, which then takes a third of the CPU time of a
 * hundred files. So it is told to start later and to inline less.
 */
function tuneCompiler(): void {
  setFlagsFromString("--interrupt-budget=400000");
  setFlagsFromString("--max-inlined-bytecode-size=100");
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
}

/** With the size of the young generation, this saves a tenth of the CPU time of a hundred files. */
function tuneCollector(): void {
  // The trees of headers last, so V8 would learn to put all trees among the old objects, though most die with their unit.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // Otherwise the heap grows to four times what is alive before it is collected.
  setFlagsFromString("--heap-growing-percent=70");
}
