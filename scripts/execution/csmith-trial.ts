/** One Csmith program, built by GCC and both of our ways. Each must print the same checksum. */
import { emit, link, outcomeOf, type Trial, tool, WAY_NAMES } from "./builds.ts";

const HEADERS = "-I/usr/include/csmith";
const SIZE = ["--max-funcs", "3", "--max-block-depth", "4", "--max-array-len-per-dim", "5"];
const OWN_SECONDS = 20;

/** A program is left out if GCC's build runs for longer. Most end at once, and the others seldom at all. */
export const csmithTrial =
  (gccSeconds: number): Trial =>
  async (seed, folder, level) => {
    const inlines = seed % 2 === 0 ? ["--inline-function"] : [];
    await tool(folder, "csmith", "--seed", String(seed), ...SIZE, ...inlines, "--output", "random.c");
    // Without this flag GCC compiles the hundred functions of Csmith's header, used or not.
    await tool(folder, "gcc", "-w", "-O0", "-ftoplevel-reorder", "-pipe", HEADERS, "random.c", "-o", "gcc");
    const expected = await outcomeOf(folder, ["gcc"], gccSeconds);
    if (expected === undefined) return undefined;
    if (!/^checksum = \w+\nstatus 0$/.test(expected)) return [`GCC's build gives ${expected}`];
    const faults: string[] = [];
    for (const way of WAY_NAMES) {
      await link(folder, await emit(folder, way, [HEADERS, "random.c"]), level, "-o", way);
      const actual = await outcomeOf(folder, [way], OWN_SECONDS);
      if (actual !== expected)
        faults.push(`${way}, it gives ${JSON.stringify(actual ?? "no end")} for ${JSON.stringify(expected)}`);
    }
    return faults;
  };
