/** Random functions and their callers, in two files. GCC builds one and we build the other, and then the reverse. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { emit, link, outcomeOf, type Trial, tool, WAY_NAMES } from "./builds.ts";
import { randomCalls } from "./random-calls.ts";

const SIDES = ["callers", "callees"];
const SOUND = "\nstatus 0";

export const callsTrial: Trial = async (seed, folder, level) => {
  for (const [name, text] of Object.entries(randomCalls(seed))) writeFileSync(join(folder, name), text);
  await tool(folder, "gcc", "-w", "-Wno-psabi", "-c", ...SIDES.map((side) => `${side}.c`));
  await tool(folder, "gcc", ...SIDES.map((side) => `${side}.o`), "-o", "gcc");
  // GCC does not always agree with itself.
  if ((await outcomeOf(folder, ["gcc"], 10)) !== SOUND) return undefined;
  const faults: string[] = [];
  for (const way of WAY_NAMES) {
    for (const [index, side] of SIDES.entries()) {
      const module = await emit(folder, way, [`${side}.c`], `${side}-${way}.ll`);
      await link(folder, module, level, `${SIDES[1 - index]}.o`, "-o", "mixed");
      const outcome = await outcomeOf(folder, ["mixed"], 10);
      if (outcome !== SOUND) faults.push(`with our ${way} ${side}: ${outcome?.split("\n").slice(0, 3).join("; ")}`);
    }
  }
  return faults;
};
