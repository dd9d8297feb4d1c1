/** Compares the engine with GCC on random layouts, constants and expression types. */
import { parseArgs } from "node:util";
import { constants } from "./gcc-constants.ts";
import { expressionTypes } from "./gcc-expression-types.ts";
import { layouts } from "./gcc-layouts.ts";
import { compareWithGcc, type Generator, PEERS } from "./gcc-peer.ts";

const GENERATORS: Readonly<Record<string, Generator>> = { layouts, constants, types: expressionTypes };
const USAGE = `usage: gcc-compare.ts [${Object.keys(GENERATORS).join("|")}]... [--targets ${Object.keys(PEERS)}]
  [--seed FIRST] [--count N] [--show N] [--flags=-fshort-enums,-fpack-struct=4]`;
const CASES_PER_RUN = 500;

async function main(): Promise<number> {
  const text = (value: string) => ({ type: "string", default: value }) as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      targets: text("x86_64,i386,arm64"),
      seed: text("1"),
      count: text("1000"),
      show: text("3"),
      flags: text(""),
    },
  });
  const kinds = positionals.length > 0 ? positionals : Object.keys(GENERATORS);
  const targets = values.targets.split(",");
  const [first, count, shown] = [values.seed, values.count, values.show].map(Number);
  const areCounts = [first, count, shown].every((number) => Number.isInteger(number) && number >= 0);
  if (!areCounts || !kinds.every((kind) => kind in GENERATORS) || !targets.every((target) => target in PEERS)) {
    console.error(USAGE);
    return 2;
  }
  let status = 0;
  for (const kind of kinds) {
    for (const target of targets) {
      let compared = 0;
      const differences: string[] = [];
      for (let done = 0; done < count; done += CASES_PER_RUN) {
        const seeds = Array.from({ length: Math.min(CASES_PER_RUN, count - done) }, (_, index) => first + done + index);
        const outcome = await compareWithGcc(
          GENERATORS[kind],
          PEERS[target],
          seeds,
          values.flags.match(/[^,]+/g) ?? [],
        );
        compared += outcome.compared;
        differences.push(...outcome.differences);
      }
      for (const difference of differences.sort((one, other) => one.length - other.length).slice(0, shown))
        console.log(`${difference}\n`);
      console.log(
        `${kind} on ${target}: ${compared - differences.length} of the ${compared} cases that GCC accepts are the same`,
      );
      if (differences.length > 0) status = 1;
    }
  }
  return status;
}

process.exitCode = await main();
