import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { getEnvironmentData } from "node:worker_threads";

/** The name under which an executable tells its threads that the process is ours to tune, as a library user's is not. */
export const MAY_TUNE = "runchecks-may-tune";

/** The name under which a language server tells its threads that someone waits for each unit. */
export const IS_AWAITED = "runchecks-is-awaited";

const LESS_INLINING = ["--max-inlined-bytecode-size=100", "--max-inlined-bytecode-size-cumulative=100"];

interface CompilerFlags {
  /** The slowest compiler takes a third of the CPU time of a hundred files, so it is told to start later. */
  readonly usual: readonly string[];
  /** An editor's engine gets a unit for each key and rests in between, so it is optimised early, on the other cores. */
  readonly awaited: readonly string[];
}

function optimiseAfter(calls: number): string {
  return `--invocation-count-for-turbofan=${calls}`;
}

/** The V8 of Node 20, 22, 24 and 26. Others are left as they are: V8 prints an error for a flag that it lacks. */
const COMPILER_FLAGS: Readonly<Record<string, CompilerFlags>> = {
  "11.3": { usual: ["--interrupt-budget=400000", ...LESS_INLINING], awaited: ["--interrupt-budget=30000"] },
  "12.4": { usual: [optimiseAfter(9000), ...LESS_INLINING], awaited: [optimiseAfter(3000)] },
  // These have a quicker compiler, Maglev, that serves until then.
  "13.6": { usual: [optimiseAfter(30000)], awaited: [optimiseAfter(3000)] },
  "14.6": { usual: [optimiseAfter(30000)], awaited: [optimiseAfter(3000)] },
};

const compilerFlags: CompilerFlags | undefined = COMPILER_FLAGS[process.versions.v8.split(".", 2).join(".")];
const YOUNG_BYTES_WORTH_COLLECTING = 16 * 2 ** 20;

type Collector = (options: { type: "minor" }) => void;

let units = 0;
let collect: Collector | undefined;

export function tuneV8(): void {
  if (compilerFlags === undefined) return;
  for (const flag of compilerFlags.usual) setFlagsFromString(flag);
  tuneCollector();
}

export function tuneForLatency(): void {
  for (const flag of compilerFlags?.awaited ?? []) setFlagsFromString(flag);
}

/** With the size of the young generation, this saves a tenth of the CPU time of a hundred files. */
function tuneCollector(): void {
  // The trees of headers last, so V8 would learn to put all trees among the old objects, though most die with their unit.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // Otherwise the heap grows to four times what is alive before it is collected.
  setFlagsFromString("--heap-growing-percent=50");
  // The young generation starts at 1 MB, and all that is alive would be copied at each doubling.
  setFlagsFromString("--semi-space-growth-factor=64");
  setFlagsFromString("--expose-gc");
}

/**
 * A collection costs as much as what is alive. In the middle of a unit that is all its trees; between two it is next to
 * nothing, and the next unit then has the whole young generation to itself. This halves the time spent collecting.
 */
export function collectBetweenUnits(): void {
  // The first unit is often the only one.
  if (compilerFlags === undefined || !getEnvironmentData(MAY_TUNE) || ++units === 1) return;
  const young = getHeapSpaceStatistics().find((space) => space.space_name === "new_space");
  if (young === undefined || young.space_used_size < YOUNG_BYTES_WORTH_COLLECTING) return;
  collect ??= runInNewContext("gc") as Collector;
  // Never a full one: with no unit alive, it would drop the shapes of a unit's objects and all code compiled for them.
  collect({ type: "minor" });
}
